//! Turning features into the files of a layer, or of a map of layers.

use std::path::{Path, PathBuf};

use super::contents::{Body, Contents};
use super::ellipsoidal::OnEllipsoid;
use super::format::{Header, TOPOLOGICAL, Version, flag};
use super::side_table::{Content, SideTable, Values};
use super::standard::is_geometric;
use super::write::Encoder;
use super::{ARC_SOURCE, CYCLED, Layer, LayerKind, TECHNICAL, metadata};
use crate::geom::topology::Network;
use crate::geom::{Crs, Features, PartKind, Structure, Structuring};
use crate::miramon::map::NewMap;
use crate::miramon::rel::{Link, Rel, Target};
use crate::stream::{Staging, parallel, paths};
use crate::table::{Column, Context, Error, Fit, Result, notice};

/// How layers are written.
#[derive(Clone, Debug, Default)]
pub struct LayerOptions {
    /// How to build topology, if at all.
    pub structuring: Option<Structuring>,
    /// The oldest version to write.
    pub version: Version,
    /// Whether tables must be classic dBASE.
    pub classic: bool,
    /// What to do with a value that a classic table cannot hold.
    pub fit: Fit,
    /// A link from the only attribute to the table that has the rest.
    pub link: Option<Link>,
    /// Whether arcs may be replaced that polygons are built on.
    pub force: bool,
    /// Whether to measure on the ellipsoid too, even if the features have no such fields.
    pub ellipsoidal: bool,
}

/// Stages a layer of the parts of one kind.
pub fn stage_layer(
    features: &Features,
    kind: PartKind,
    path: &Path,
    options: &LayerOptions,
) -> Result<Staging> {
    Job::new(features, options, false).stage(kind, path)
}

/// Stages a layer for each kind present, and a map of them with the polygons at the bottom.
pub fn stage_map(features: &Features, path: &Path, options: &LayerOptions) -> Result<Staging> {
    let job = Job::new(features, options, true);
    let mut map = NewMap::new(path, &path.file_stem().unwrap_or_default().to_string_lossy())?;
    let mut staging = Staging::default();
    for kind in features.kinds().into_iter().rev() {
        let layer = paths::companion_to_write(path, LayerKind::from(kind).extension());
        staging.merge(job.stage(kind, &layer)?);
        map.add_layer(&layer)?;
    }
    map.stage(&mut staging).map(|()| staging)
}

fn warn_of_foreign_system(crs: &Crs) {
    if crs.is_stated() && !crs.is_in_miramon_table() {
        let outcome = if crs.miramon_name().is_some() {
            "so it is written as it is"
        } else {
            "so none is written; --crs gives one"
        };
        notice::warn(Error::data(format!(
            "the reference system, {crs}, has no MiraMon name that we know of, {outcome}"
        )));
    }
}

impl From<PartKind> for LayerKind {
    fn from(kind: PartKind) -> Self {
        [Self::Points, Self::Arcs, Self::Polygons][kind as usize]
    }
}

/// The existing polygon layers that are built on `arcs`.
fn polygons_on(arcs: &Layer) -> Vec<PathBuf> {
    let rel = arcs.open_rel().ok().flatten();
    let listed =
        (1..).map_while(|number| rel.as_ref()?.file(TECHNICAL, &format!("{CYCLED}{number}")));
    let rests_on_them = |layer: &Layer| {
        layer.path.exists() && layer.arcs().is_ok_and(|own| paths::same_file(&own.path, &arcs.path))
    };
    let layers =
        listed.filter_map(|path| Layer::at(&path)).chain([arcs.sibling(LayerKind::Polygons)]);
    layers.filter(rests_on_them).map(|layer| layer.path).collect()
}

/// One geometry file with its table and REL, ready to be written.
struct Piece<'a> {
    layer: Layer,
    header: Header,
    body: Body<'a>,
    table: SideTable<'a>,
    rel: Rel,
}

struct Job<'a> {
    features: &'a Features,
    options: &'a LayerOptions,
    /// In a map, the name that the arcs of polygons would have is kept for the lines.
    in_map: bool,
    crs: Crs,
}

impl<'j> Job<'j> {
    fn new(features: &'j Features, options: &'j LayerOptions, in_map: bool) -> Self {
        let crs = features.crs.identified();
        warn_of_foreign_system(&crs);
        Self { features, options, in_map, crs }
    }

    fn is_geometric(&self, kind: LayerKind, column: &Column) -> bool {
        self.options.link.is_none() && is_geometric(kind, &self.features.schema, column)
    }

    /// The arcs on the ellipsoid, if measures there are asked for or came with the features.
    fn on_ellipsoid(&self, kind: LayerKind, structure: &Structure) -> Result<Option<OnEllipsoid>> {
        let network = match structure {
            Structure::Points { .. } => return Ok(None),
            Structure::Lines(network) => network,
            Structure::Polygons(partition) => &partition.network,
        };
        let mut attributes = self.features.attributes.iter();
        let had =
            attributes.find(|it| kind.is_ellipsoidal(&it.name) && self.is_geometric(kind, it));
        let wanted = self.options.ellipsoidal || had.is_some();
        wanted.then(|| OnEllipsoid::new(network, &self.crs)).transpose().or_else(|error| {
            let fault =
                format!("nothing can be measured on the ellipsoid, since {}", error.message());
            let had =
                had.filter(|_| !self.options.ellipsoidal).ok_or_else(|| Error::data(&fault))?;
            notice::warn(Error::data(format!("{fault}; the old values stay")).in_field(&had.name));
            Ok(None)
        })
    }

    fn stage(&self, kind: PartKind, path: &Path) -> Result<Staging> {
        let layer = Layer { path: path.to_owned(), kind: kind.into() };
        if kind == PartKind::Lines {
            self.guard_polygons(&layer)?;
        }
        let structure = Structure::new(self.features, kind, self.options.structuring.as_ref())?;
        let earth = self.on_ellipsoid(layer.kind, &structure)?;
        let is_carried = |column: &&Column| {
            !self.is_geometric(layer.kind, column)
                || earth.is_none() && layer.kind.is_ellipsoidal(&column.name)
        };
        let lengths = earth.as_ref().map(OnEllipsoid::of_arcs).unwrap_or_default();
        let carried: Vec<_> = self.features.attributes.iter().filter(is_carried).cloned().collect();
        let content =
            Some(Content { features: self.features, carried: &carried, structure: &structure });
        let pieces = match &structure {
            Structure::Points { points, .. } => {
                vec![self.piece(layer, Contents::of_points(points), Vec::new(), content)?]
            }
            Structure::Lines(network) => {
                self.network_pieces(layer, network, lengths, content)?.into()
            }
            Structure::Polygons(partition) => {
                let [mut arcs, nodes] = self.network_pieces(
                    self.borders_of(&layer)?,
                    &partition.network,
                    lengths,
                    None,
                )?;
                let mut polygons = self.piece(
                    layer,
                    Contents::of_polygons(partition, self.options.structuring.is_none()),
                    earth.map(|it| it.of_faces(&partition.faces)).unwrap_or_default(),
                    content,
                )?;
                polygons.rel.set_file(TECHNICAL, ARC_SOURCE, &arcs.layer.path)?;
                arcs.rel.set_file(TECHNICAL, &format!("{CYCLED}1"), path)?;
                vec![polygons, arcs, nodes]
            }
        };
        metadata::warn_of_loss(&pieces[0].rel);
        stage_pieces(&pieces, self.options.fit)
    }

    /// Refuses to pull arcs from under polygons that are not themselves being replaced.
    fn guard_polygons(&self, arcs: &Layer) -> Result<()> {
        let replaced = arcs.sibling(LayerKind::Polygons).path;
        let is_replaced = |user: &PathBuf| {
            self.in_map
                && self.features.kinds().contains(&PartKind::Polygons)
                && paths::same_file(user, &replaced)
        };
        match polygons_on(arcs).into_iter().find(|user| !is_replaced(user)) {
            Some(user) if !self.options.force => Err(Error::data(format!(
                "{} is built on these arcs; choose another name, or use --force",
                user.display()
            ))
            .in_file(&arcs.path)),
            _ => Ok(()),
        }
    }

    /// Where the arcs of `polygons` go: under the same stem, unless another layer needs that file.
    fn borders_of(&self, polygons: &Layer) -> Result<Layer> {
        let mut name = polygons.path.file_stem().unwrap_or_default().to_owned();
        name.push("_bound.arc");
        let apart = Layer { path: polygons.path.with_file_name(name), kind: LayerKind::Arcs };
        let is_free = |arcs: &Layer| {
            let users = polygons_on(arcs);
            !arcs.path.exists()
                || !users.is_empty()
                    && users.iter().all(|user| paths::same_file(user, &polygons.path))
        };
        let usual =
            Some(polygons.sibling(LayerKind::Arcs)).filter(|arcs| !self.in_map && is_free(arcs));
        match usual {
            Some(arcs) => Ok(arcs),
            None if self.options.force || is_free(&apart) => Ok(apart),
            None => Err(Error::data(
                "these arcs belong to another layer; choose another name, or use --force",
            )
            .in_file(&apart.path)),
        }
    }

    fn network_pieces<'a>(
        &self,
        arcs: Layer,
        network: &'a Network,
        lengths: Vec<Values>,
        content: Option<Content<'a>>,
    ) -> Result<[Piece<'a>; 2]> {
        let nodes = arcs.sibling(LayerKind::Nodes);
        Ok([
            self.piece(arcs, Contents::of_arcs(network), lengths, content)?,
            self.piece(nodes, Contents::of_nodes(network), Vec::new(), None)?,
        ])
    }

    fn piece<'a>(
        &self,
        layer: Layer,
        contents: Contents<'a>,
        on_ellipsoid: Vec<Values>,
        content: Option<Content<'a>>,
    ) -> Result<Piece<'a>> {
        let Contents { flags, bounds, count, values, body } = contents;
        let flags = flags | flag(self.options.structuring.is_some(), TOPOLOGICAL);
        let header = Header {
            kind: layer.kind,
            version: self.options.version,
            flags,
            bounds,
            count: count as u64,
        };
        let mut sources = [values, on_ellipsoid].map(Vec::into_iter);
        let standard = layer.kind.standard_fields().iter();
        let values =
            standard.filter_map(|it| Some((*it, sources[usize::from(it.ellipsoidal)].next()?)));
        let table = SideTable::new(count, values.collect(), content, self.options.classic)
            .in_file(layer.table())?;
        let mut rel = metadata::new_rel(&layer, &table, bounds, &self.crs)?;
        if let (Some(link), Some(key), Some(_)) =
            (&self.options.link, table.attributes.schema.columns().last(), content)
        {
            if matches!(&link.target, Target::Table(source) if paths::same_file(source, &layer.table()))
            {
                return Err(Error::usage("the layer would replace the table that it links to")
                    .in_file(layer.table()));
            }
            rel.add_link(&Link { field: key.name.clone(), ..link.clone() })?;
        }
        Ok(Piece { layer, header, body, table, rel })
    }
}

/// Writes the geometry files in one thread and each table in another.
fn stage_pieces(pieces: &[Piece], fit: Fit) -> Result<Staging> {
    let stage_geometry = || {
        let mut staging = Staging::default();
        for Piece { layer, header, body, rel, .. } in pieces {
            staging.write(&layer.path, &Encoder::encode(*header, body).in_file(&layer.path)?)?;
            rel.stage(&mut staging)?;
        }
        Ok(staging)
    };
    let tasks = std::iter::once(None).chain(pieces.iter().map(Some));
    let staged = parallel::map(tasks, |piece| {
        piece.map_or_else(stage_geometry, |piece| piece.table.stage(&piece.layer.table(), fit))
    });
    let mut all = Staging::default();
    staged.into_iter().try_for_each(|staging| staging.map(|staging| all.merge(staging)))?;
    Ok(all)
}
