//! Bringing a product's packages to the wanted levels. Like a product, a package is made first and
//! given its GTIN afterwards.

use std::collections::BTreeMap;

use markirovka_core::{Field, Gtin, Package, Problem};

use super::{
    refusal::{WriteError, problem_in},
    values::WantedValue,
};
use crate::{
    Sfera,
    api::{self, NewPackage, PackageType},
    config::guesses::QUANTITY,
    convert::{
        card::{gtin_among, neutral_package},
        names::{level_of, package_for},
    },
};

impl Sfera {
    /// Replaces the levels that `wanted` has.
    pub(super) async fn write_packaging(
        &self,
        product_id: &str,
        held: &[api::Package],
        wanted: &[Package],
    ) -> Result<(), WriteError> {
        let failed = |error| WriteError::of_change(error, Some(&Field::Packaging));
        let Pairing { reused, spare } = pair_packages(wanted, held);
        for package in spare {
            self.delete_package(&package.id).await.map_err(failed)?;
        }
        for (package, reused) in wanted.iter().zip(reused) {
            let values = gtin_and_quantity(package);
            match reused {
                Some(held) if is_equal(package, held) => {}
                Some(held) => self.write_values(&held.id, &held.attributes, &values).await?,
                None => {
                    let (package_type, name) = type_and_name(package)?;
                    let new = NewPackage::new(product_id, package_type, name);
                    let id = self.add_package(&new).await.map_err(failed)?;
                    self.write_values(&id, &[], &values).await?;
                }
            }
        }
        Ok(())
    }

    pub(super) async fn write_package_attributes(
        &self,
        product_id: &str,
        wanted: &BTreeMap<Gtin, Vec<WantedValue>>,
    ) -> Result<(), WriteError> {
        if wanted.is_empty() {
            return Ok(());
        }
        let packages = self.get_product(product_id).await?.packages;
        for (gtin, values) in wanted {
            let Some(package) = packages.iter().find(|it| gtin_of(it) == Some(*gtin)) else {
                return Err(no_such_package(*gtin).into());
            };
            self.write_values(&package.id, &package.attributes, values).await?;
        }
        Ok(())
    }
}

/// The quantity comes last: until it is written, the level reads as missing.
pub(super) fn gtin_and_quantity(package: &Package) -> [WantedValue; 2] {
    let quantity = Some(i64::from(package.quantity).into());
    [
        WantedValue::gtin(Field::Packaging, package.gtin),
        WantedValue::neutral(Field::Packaging, QUANTITY, quantity),
    ]
}

pub(super) fn type_and_name(package: &Package) -> Result<(PackageType, String), Problem> {
    package_for(&package.level).ok_or_else(|| {
        let cause = format!(
            "Sfera has no packaging level \"{}\"; use an inner pack, a box, a layer or a pallet",
            package.level
        );
        problem_in(Field::Packaging, cause)
    })
}

pub(super) fn no_such_package(gtin: Gtin) -> Problem {
    let cause = format!("an attribute is given for the package {gtin}, which the card lacks");
    problem_in(Field::Packaging, cause)
}

struct Pairing<'a> {
    /// For each wanted package, the card's package that is turned into it.
    reused: Vec<Option<&'a api::Package>>,
    /// The card's other packages of the wanted levels.
    spare: Vec<&'a api::Package>,
}

fn pair_packages<'a>(wanted: &[Package], held: &'a [api::Package]) -> Pairing<'a> {
    let best_match_first: [fn(&Package, &api::Package) -> bool; 4] =
        [is_equal, has_same_gtin, is_half_made, |_, held| neutral_package(held).is_some()];
    let mut free: Vec<_> = held.iter().collect();
    let mut reused = vec![None; wanted.len()];
    for matches in best_match_first {
        for (package, found) in wanted.iter().zip(&mut reused) {
            let fits = |held: &&api::Package| {
                level_of(held).as_ref() == Some(&package.level) && matches(package, held)
            };
            if found.is_none()
                && let Some(position) = free.iter().position(fits)
            {
                *found = Some(free.remove(position));
            }
        }
    }
    // A package that is not in the neutral card's packaging is never deleted.
    let is_replaced = |old: Package| wanted.iter().any(|new| new.level == old.level);
    free.retain(|held| neutral_package(held).is_some_and(is_replaced));
    Pairing { reused, spare: free }
}

fn is_equal(wanted: &Package, held: &api::Package) -> bool {
    neutral_package(held).as_ref() == Some(wanted)
}

fn has_same_gtin(wanted: &Package, held: &api::Package) -> bool {
    wanted.gtin.is_some() && gtin_of(held) == wanted.gtin
}

/// Whether an earlier run made `held`, and stopped before it wrote the quantity.
fn is_half_made(wanted: &Package, held: &api::Package) -> bool {
    let name = package_for(&wanted.level).map(|(_, name)| name);
    held.name == name && neutral_package(held).is_none()
}

fn gtin_of(package: &api::Package) -> Option<Gtin> {
    gtin_among(&package.attributes)?.ok()
}
