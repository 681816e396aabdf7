use std::path::PathBuf;

use clap::Args;
use markirovka::{Description, Error, Gtin, Property, Result, Tnved, sheets::write_template};
use serde::Serialize;

use super::clients;
use crate::{
    app::{App, Ending, wrong_usage},
    output_file,
    systems::{Purpose, SystemName},
};

#[derive(Debug, Args)]
pub(crate) struct Template {
    /// The products' TN VED code (ТН ВЭД)
    #[arg(long, value_name = "CODE")]
    tnved: Tnved,
    /// The catalogs that the sheet is for, as in ru,kz,uz
    #[arg(long, value_name = "LIST", required = true, value_delimiter = ',', value_parser = SystemName::any(), ignore_case = true)]
    to: Vec<SystemName>,
    /// Choose where the code fits several categories, as in rmt:category=CODE
    #[arg(long, value_name = "SYSTEM:FIELD=VALUE")]
    with: Vec<String>,
    /// The XLSX file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

#[derive(Serialize)]
pub(super) struct Written {
    pub(super) file: String,
}

pub(super) async fn run(
    app: &App,
    Template { tnved, to, with, output }: Template,
) -> Result<Ending> {
    output_file::check(&output, &["xlsx"])?;
    // Some catalogs want a GTIN with the question, and any will do.
    let mut example =
        Description::new(Gtin::with_check_digit("460999999999")?).tnved(tnved.clone());
    let mut chosen = Vec::new();
    for choice in &with {
        let wrong = || Error::config("--with takes SYSTEM:FIELD=VALUE");
        let (heading, value) = choice.split_once('=').ok_or_else(wrong)?;
        let (system, field) = heading.split_once(':').ok_or_else(wrong)?;
        let system = app.system(&SystemName::new(system, Purpose::Cards))?;
        example = example.property(Property::own(system.name, field, value));
        chosen.push((format!("{system}:{field}"), value.to_owned()));
    }
    let mut targets = Vec::new();
    for client in clients(app, &to).await? {
        let requirements = client.target()?.requirements(&example).await.map_err(|error| {
            let has_choices = error.problems().iter().any(|problem| !problem.allowed.is_empty());
            if has_choices {
                error.context(format_args!("choose with --with {}:FIELD=VALUE", client.system))
            } else {
                error
            }
        })?;
        targets.push((client.system.name, requirements));
    }
    let write = || write_template(&output, &tnved, &targets, &chosen).map_err(wrong_usage);
    output_file::replace(app, &output, write).await?;
    let file = output.display().to_string();
    app.output.result(
        &Written { file: file.clone() },
        format_args!("Wrote {file}. Its columns marked * are mandatory."),
    )?;
    Ok(Ending::Done)
}
