//! What is done to the features on their way, in order.

use super::input::{self, Input};
use super::options::{DISSOLVE, MEASURE, TO_CRS, WITHIN};
use super::settings;
use crate::cli::Args;
use crate::geom::work::{self, Measuring, Within};
use crate::geom::{Crs, Features, Structuring};
use crate::table::{Column, Context, Result};

pub struct Steps {
    to_crs: Option<Crs>,
    snap: Option<f64>,
    precision: Option<u8>,
    within: Option<Within>,
    dissolve: Option<Vec<Column>>,
    structuring: Option<Structuring>,
    measuring: Option<Measuring>,
    /// What the features will be like, with no records.
    pub shape: Features,
}

impl Steps {
    /// The steps for any output but a MiraMon layer.
    pub fn new(args: &Args, input: &Input, structuring: Option<Structuring>) -> Result<Self> {
        let steps = Self::for_layer(args, input)?;
        let measuring = args.flag(&MEASURE).then(|| Measuring::new(&steps.shape)).transpose()?;
        let shape = measuring.as_ref().map_or(steps.shape, |it| it.shape().emptied());
        Ok(Self { structuring, measuring, shape, ..steps })
    }

    /// The steps before a MiraMon layer, which builds its own topology and takes its own measures.
    pub fn for_layer(args: &Args, input: &Input) -> Result<Self> {
        let mut shape = input.extractor.no_features(&input.reader);
        let within = args
            .path(&WITHIN)
            .map(|path| Within::new(&shape, input::layer(args, path)?, path.into()));
        let within = within.transpose()?;
        shape = within.as_ref().map_or(shape, |it| it.shape().emptied());
        let dissolve = match args.text(&DISSOLVE)? {
            None => None,
            Some("") => Some(Vec::new()),
            Some(list) => Some(shape.schema.select(list)?.into_iter().cloned().collect()),
        };
        shape.attributes = dissolve.clone().unwrap_or(shape.attributes);
        Ok(Self {
            to_crs: settings::system(args, &TO_CRS)?,
            snap: settings::snap(args)?,
            precision: settings::precision(args)?,
            within,
            dissolve,
            structuring: None,
            measuring: None,
            shape,
        })
    }

    /// Whether the result may have other records than the input, or another order.
    pub fn may_reorder(&self) -> bool {
        self.dissolve.is_some() || self.structuring.is_some()
    }

    /// Whether they need all the features at once.
    pub fn need_all(&self) -> bool {
        self.may_reorder() || self.to_crs.is_some() || self.snap.is_some()
    }

    /// Whether there is nothing to do.
    pub fn are_none(&self) -> bool {
        !self.need_all()
            && self.precision.is_none()
            && self.within.is_none()
            && self.measuring.is_none()
    }

    pub fn apply(&self, mut features: Features) -> Result<Features> {
        // The polygons may be in the system that the points leave, or in the one that they reach.
        let mut within = self.within.as_ref();
        if let Some(within) = within.take_if(|it| it.crs().agrees_with(&features.crs)) {
            features = within.apply(features)?;
        }
        if let Some(target) = &self.to_crs {
            work::transform(&mut features, target)?;
        }
        if let Some(within) = within {
            features = within.apply(features)?;
        }
        self.snap.inspect(|&distance| work::snap(&mut features, distance));
        self.precision.inspect(|&decimals| work::round(&mut features, decimals));
        if let Some(keys) = &self.dissolve {
            features = work::dissolve(&features, keys)?;
        }
        if let Some(structuring) = &self.structuring {
            features = structuring.apply(&features)?;
        }
        // Crossings have made new vertices.
        self.precision
            .filter(|_| self.need_all())
            .inspect(|&decimals| work::round(&mut features, decimals));
        match &self.measuring {
            Some(measuring) => measuring.apply(features),
            None => Ok(features),
        }
    }

    /// Reads all the features, and takes every step.
    pub fn gather(&self, input: &mut Input) -> Result<Features> {
        let features = input.extractor.gather(&mut input.reader)?;
        let features = self.apply(features).in_file(input.reader.name())?;
        self.report();
        Ok(features)
    }

    /// Says what has been counted along the way.
    pub fn report(&self) {
        self.within.iter().for_each(Within::report);
    }
}
