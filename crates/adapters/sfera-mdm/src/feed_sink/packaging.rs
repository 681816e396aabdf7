//! Bringing a product's packages to the wanted levels. Like a product, a package is made first and
//! given its GTIN afterwards.

use markirovka_core::{Field, Gtin, Package, Product};

use super::values::{Stop, Wanted, refuse, refused_in};
use crate::{
    Sfera,
    api::{self, NewPackage, PackageType},
    config::guesses::QUANTITY,
    convert::{
        card::{gtin_among, neutral_package},
        names::{level_of, package_for},
    },
};

/// Refuses what can be seen to be wrong before anything is written.
pub(super) fn check(product: &Product) -> Result<(), Stop> {
    product.packaging.iter().try_for_each(|package| type_and_name(package).map(drop))
}

impl Sfera {
    /// Replaces the levels that `product` has, and writes the attributes of packages.
    pub(super) async fn write_packaging(
        &self,
        product_id: &str,
        held: &[api::Package],
        product: &Product,
    ) -> Result<(), Stop> {
        let refused = refused_in(Some(&Field::Packaging));
        let (matches, spare) = assign(&product.packaging, held);
        for package in spare {
            self.delete_package(&package.id).await.map_err(&refused)?;
        }
        for (wanted, found) in product.packaging.iter().zip(matches) {
            let (id, attributes) = match found {
                Some(found) if neutral_package(found).as_ref() == Some(wanted) => continue,
                Some(found) => (found.id.clone(), found.attributes.as_slice()),
                None => {
                    let (package_type, name) = type_and_name(wanted)?;
                    let new = NewPackage::new(product_id, package_type, name);
                    (self.add_package(&new).await.map_err(&refused)?, [].as_slice())
                }
            };
            // The quantity comes last: until it is there, the level reads as missing.
            let quantity = Some(i64::from(wanted.quantity).into());
            let values = [
                Wanted::gtin(Field::Packaging, wanted.gtin),
                Wanted::neutral(Field::Packaging, QUANTITY, quantity),
            ];
            self.write_values(&id, attributes, &values).await?;
        }
        self.write_package_attributes(product_id, product).await
    }

    async fn write_package_attributes(
        &self,
        product_id: &str,
        product: &Product,
    ) -> Result<(), Stop> {
        let mut gtins: Vec<_> = product.attributes.iter().filter_map(|one| one.package).collect();
        gtins.sort_unstable();
        gtins.dedup();
        if gtins.is_empty() {
            return Ok(());
        }
        let packages = self.get_product(product_id).await?.packages;
        for gtin in gtins {
            let package = packages.iter().find(|package| gtin_of(package) == Some(gtin));
            let absent = || refuse(Field::Packaging, format!("there is no package {gtin}"));
            let package = package.ok_or_else(absent)?;
            let attributes = product.attributes.iter().filter(|one| one.package == Some(gtin));
            let wanted = attributes.map(Wanted::attribute).collect::<Result<Vec<_>, _>>()?;
            self.write_values(&package.id, &package.attributes, &wanted).await?;
        }
        Ok(())
    }
}

/// For each wanted package the one that becomes it, and those of the same levels that are left.
fn assign<'a>(
    wanted: &[Package],
    held: &'a [api::Package],
) -> (Vec<Option<&'a api::Package>>, Vec<&'a api::Package>) {
    let tests: [fn(&Package, &api::Package) -> bool; 4] = [
        |wanted, held| neutral_package(held).as_ref() == Some(wanted),
        |wanted, held| wanted.gtin.is_some() && gtin_of(held) == wanted.gtin,
        // Begun by a run that stopped.
        |wanted, held| {
            let name = package_for(&wanted.level).map(|(_, name)| name);
            held.name == name && neutral_package(held).is_none()
        },
        |_, held| neutral_package(held).is_some(),
    ];
    let mut free: Vec<_> = held.iter().collect();
    let mut matches = vec![None; wanted.len()];
    for test in tests {
        for (wanted, found) in wanted.iter().zip(&mut matches).filter(|(_, found)| found.is_none())
        {
            let fits = |held: &&api::Package| {
                level_of(held).as_ref() == Some(&wanted.level) && test(wanted, held)
            };
            *found = free.iter().position(fits).map(|place| free.remove(place));
        }
    }
    // A package that the neutral card does not show was never the caller's to replace.
    let is_replaced = |old: Package| wanted.iter().any(|new| new.level == old.level);
    free.retain(|held| neutral_package(held).is_some_and(is_replaced));
    (matches, free)
}

fn gtin_of(package: &api::Package) -> Option<Gtin> {
    gtin_among(&package.attributes)?.ok()
}

fn type_and_name(package: &Package) -> Result<(PackageType, String), Stop> {
    let unknown =
        || refuse(Field::Packaging, format!("Sfera has no level {:?}", package.level.as_str()));
    package_for(&package.level).ok_or_else(unknown)
}
