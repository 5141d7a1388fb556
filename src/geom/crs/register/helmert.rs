//! A datum shift by the parameters that a text gives.

use proj_core::Ellipsoid;

use super::system::{Pair, System, WGS84_DATUM};

/// Seven parameters that lead to the centre and axes of WGS 84, with position vector rotations.
pub struct Helmert {
    ellipsoid: Ellipsoid,
    offset: [f64; 3],
    rotation: [f64; 3],
    scale: f64,
}

impl Helmert {
    pub fn of(system: &System) -> Option<Self> {
        let is_wgs84 = system.datum == Some(WGS84_DATUM);
        let [x, y, z, about_x, about_y, about_z, ppm] =
            system.to_wgs84.or(is_wgs84.then_some([0.0; 7]))?;
        Some(Self {
            ellipsoid: system.ellipsoid,
            offset: [x, y, z],
            rotation: [about_x, about_y, about_z].map(|seconds| (seconds / 3600.0).to_radians()),
            scale: 1.0 + ppm / 1e6,
        })
    }

    fn turned(&self, [x, y, z]: [f64; 3], sign: f64) -> [f64; 3] {
        let [a, b, c] = self.rotation.map(|angle| angle * sign);
        [x - c * y + b * z, c * x + y - a * z, a * y - b * x + z]
    }

    pub fn in_space(&self, place: Pair) -> [f64; 3] {
        let [longitude, latitude] = place.map(f64::to_radians);
        let normal = self.ellipsoid.n_radius(latitude);
        let (across, up) =
            (normal * latitude.cos(), normal * (1.0 - self.ellipsoid.e2()) * latitude.sin());
        let turned = self.turned([across * longitude.cos(), across * longitude.sin(), up], 1.0);
        std::array::from_fn(|axis| turned[axis] * self.scale + self.offset[axis])
    }

    pub fn degrees_of(&self, place: [f64; 3]) -> Pair {
        let [x, y, z] = self.turned(
            std::array::from_fn(|axis| (place[axis] - self.offset[axis]) / self.scale),
            -1.0,
        );
        // Each round makes the error some 150 times smaller.
        let latitude = (0..6).fold(0.0, |latitude: f64, _| {
            (z + self.ellipsoid.e2() * self.ellipsoid.n_radius(latitude) * latitude.sin())
                .atan2(x.hypot(y))
        });
        [y.atan2(x), latitude].map(f64::to_degrees)
    }
}
