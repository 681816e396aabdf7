//! From a neutral order to the station's.

use markirovka_core::{
    Error, OrderLine, OrderPurpose, OrderRequest, PackageLevel, Release, Result,
};

use crate::{
    api::{NewOrder, OrderAttributes, OrderProduct, PackageType, ProductGroup, ReleaseMethod},
    config::limits,
    groups,
    named_values::{Values, already_filled},
};

/// Fields of a product that the order's own lines fill.
const LINE_FIELDS: [&str; 6] =
    ["productGroup", "products", "gtin", "quantity", "serialNumberType", "serialNumbers"];

pub(crate) fn new_order(request: &OrderRequest) -> Result<NewOrder> {
    let group = ProductGroup::named(&request.group);
    if groups::is_native_only(&group) {
        return Err(Error::unsupported(format!(
            "an order of the group {group} could not be found again after a lost reply, or needs \
             fields of its own; place it with the native client or a raw request"
        )));
    }
    check_reference(&request.reference)?;
    let mut values = Values::new(&request.with);
    if let Some(name) = LINE_FIELDS.iter().find(|name| values.has(name)) {
        return Err(already_filled(name));
    }
    check_payment(&group, request.with.get("paymentType"))?;
    let release = release_method(request, values.text("releaseMethodType"))?;
    let template = template(&group, values.number("templateId")?)?;
    let kind = values.text("cisType").map(|text| PackageType::from(text.as_str()));
    let product_attributes = values.fields(&["producer"])?;
    let provider = values.text("serviceProviderId");

    let mut products = Vec::new();
    for line in &request.lines {
        let product = OrderProduct::builder()
            .gtin(line.gtin)
            .quantity(line.quantity)
            .template_id(template)
            .cis_type(package_type(line, kind.as_ref())?)
            .attributes(product_attributes.clone());
        products.push(product.build());
    }
    let mut attributes = OrderAttributes::builder()
        .release_method_type(release)
        .production_order_id(&request.reference)
        .build();
    attributes.fields = values.rest(&attributes)?;
    let order = NewOrder::builder().product_group(group).products(products).attributes(attributes);
    Ok(order.maybe_service_provider_id(provider).build())
}

fn check_reference(reference: &str) -> Result<()> {
    let is_too_long = reference.chars().count() > limits::REFERENCE_LENGTH;
    if reference.trim().is_empty() || is_too_long || reference.contains(char::is_control) {
        let most = limits::REFERENCE_LENGTH;
        return Err(Error::invalid(format!(
            "a reference must have 1 to {most} printable characters"
        )));
    }
    Ok(())
}

fn check_payment(group: &ProductGroup, payment: Option<&str>) -> Result<()> {
    match payment.map(str::trim) {
        Some(_) if groups::is_applied_by_download(group) => Err(Error::invalid(format!(
            "the group {group} has no paymentType: its codes are charged when they are downloaded"
        ))),
        None | Some("1" | "2") => Ok(()),
        Some(other) => Err(Error::invalid(format!(
            "paymentType must be 1 (charged on issue) or 2 (charged on application), not {other}"
        ))),
    }
}

fn release_method(request: &OrderRequest, named: Option<String>) -> Result<ReleaseMethod> {
    let stated = match (&request.purpose, request.release) {
        (OrderPurpose::Primary, None) => None,
        (OrderPurpose::Primary, Some(Release::Production)) => Some(ReleaseMethod::Production),
        (OrderPurpose::Primary, Some(Release::Import)) => Some(ReleaseMethod::Import),
        (OrderPurpose::Remains, _) => Some(ReleaseMethod::Remains),
        (OrderPurpose::Remarking, _) => Some(ReleaseMethod::Remark),
        (OrderPurpose::Commission, _) => Some(ReleaseMethod::Commission),
        (other, _) => return Err(Error::unsupported(format!("Russia has no orders for {other}"))),
    };
    match (stated, named) {
        (Some(_), Some(_)) => Err(already_filled("releaseMethodType")),
        (Some(method), None) => Ok(method),
        (None, Some(word)) => Ok(ReleaseMethod::from(word.as_str())),
        (None, None) => Err(Error::invalid(
            "an order in Russia needs --release import or --release production: that decides \
             which document can bring its codes into circulation, and cannot be changed later",
        )),
    }
}

/// A number that the manual does not know is let through, since the operator adds templates.
fn template(group: &ProductGroup, chosen: Option<u32>) -> Result<u32> {
    match (chosen, group.templates()) {
        (Some(chosen), _) => match ProductGroup::of_template(chosen) {
            Some(owner) if owner != group => Err(Error::invalid(format!(
                "templateId {chosen} belongs to the group {owner}, not to {group}"
            ))),
            _ => Ok(chosen),
        },
        (None, [only]) => Ok(*only),
        (None, [short, long]) => Err(Error::invalid(format!(
            "the group {group} has two code templates; choose with --with templateId={short} \
             (a short code, with a check of 4 characters) or --with templateId={long} (a long one, \
             with a check of 44)"
        ))),
        (None, _) => Err(Error::invalid(format!(
            "no code template is known for the group {group}; check its name (such as lp, shoes or \
             milk), or give --with templateId=NUMBER"
        ))),
    }
}

fn package_type(line: &OrderLine, named: Option<&PackageType>) -> Result<PackageType> {
    match (&line.level, named) {
        (PackageLevel::Unit, Some(kind)) => Ok(kind.clone()),
        (PackageLevel::Unit, None) => Ok(PackageType::Unit),
        (PackageLevel::InnerPack, None) => Ok(PackageType::Group),
        (PackageLevel::InnerPack, Some(_)) => Err(already_filled("cisType")),
        (level, _) => Err(Error::unsupported(format!(
            "Russia issues no codes for a {level}; give it an SSCC of your own"
        ))),
    }
}
