//! Writes an outcome, to a path or to any writer.

use std::{io::Write, path::Path};

use super::Outcome;
use crate::{
    Error, Format, Simulation, Summary, TakeoffTable, check, ifc,
    input::table,
    output::{export, file, first_project, loads, report, takeoff::Takeoff},
    rules::names,
    stages::boundaries::boundary_id,
    timing::timed,
};

impl Outcome<'_> {
    /// Writes a project file to start from. Unless it is to `replace` one that is there, that is an [`Error::Write`].
    pub fn write_project(&self, path: impl AsRef<Path>, replace: bool) -> Result<(), Error> {
        let path = path.as_ref();
        if !replace && path.is_file() {
            return Err(Error::Write { path: path.to_owned(), source: std::io::ErrorKind::AlreadyExists.into() });
        }
        let text = self.first_project()?;
        self.save(path, |out| out.write_all(text.as_bytes()))
    }

    /// The text of that file.
    pub fn first_project(&self) -> Result<String, Error> {
        let account = self.doubts(false)?.export.map(|export| export.account).unwrap_or_default();
        Ok(first_project::text(&self.energy_model()?, &account))
    }

    /// Writes the [materials](Self::materials) as a CSV table, to be edited and given as
    /// [`Options::materials`](crate::Options::materials), and returns the summary of an export. The file appears whole
    /// or not at all.
    pub fn write_materials(&self, path: impl AsRef<Path>) -> Result<Summary, Error> {
        let (summary, entries) = self.listed()?;
        self.save(path.as_ref(), |out| table::write(&entries, out)).and(Ok(summary))
    }

    /// The same to any writer.
    pub fn write_materials_to(&self, mut out: impl Write) -> Result<Summary, Error> {
        let (summary, entries) = self.listed()?;
        file::stream(&mut out, |out| table::write(&entries, out)).and(Ok(summary))
    }

    /// Writes a model for a simulator, a viewer or a script, and returns the summary with what that assumed and changed.
    /// The run must have found boundaries. The file appears whole or not at all.
    pub fn export(&self, format: Format, path: impl AsRef<Path>) -> Result<Summary, Error> {
        let (summary, content) = self.exported(format)?;
        self.save(path.as_ref(), content).and(Ok(summary))
    }

    /// The same to any writer.
    pub fn export_to(&self, format: Format, mut out: impl Write) -> Result<Summary, Error> {
        let (summary, content) = self.exported(format)?;
        file::stream(&mut out, content).and(Ok(summary))
    }

    /// Writes one HTML page that shows the zone model, the boundaries and the findings. The run must have found
    /// boundaries.
    pub fn write_report(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.write_report_with(&[], path)
    }

    /// The same, with the results of some simulations of this building and its variants.
    pub fn write_report_with(&self, simulations: &[Simulation], path: impl AsRef<Path>) -> Result<(), Error> {
        let report = self.report(simulations)?;
        self.save(path.as_ref(), |out| report.write(out))
    }

    /// The page with no results, to any writer.
    pub fn write_report_to(&self, out: impl Write) -> Result<(), Error> {
        self.write_report_with_to(&[], out)
    }

    /// The page with results, to any writer.
    pub fn write_report_with_to(&self, simulations: &[Simulation], mut out: impl Write) -> Result<(), Error> {
        let report = self.report(simulations)?;
        file::stream(&mut out, |out| report.write(out))
    }

    /// Writes the take-off as an XLSX workbook with a sheet for each [`TakeoffTable`], and returns the summary of an
    /// export. The run must have found boundaries. The file appears whole or not at all.
    pub fn write_takeoff(&self, path: impl AsRef<Path>) -> Result<Summary, Error> {
        self.save(path.as_ref(), self.takeoff()?.workbook()?)?;
        self.export_summary()
    }

    /// The same to any writer.
    pub fn write_takeoff_to(&self, mut out: impl Write) -> Result<Summary, Error> {
        file::stream(&mut out, self.takeoff()?.workbook()?)?;
        self.export_summary()
    }

    /// Writes one table of the take-off as CSV.
    pub fn write_takeoff_table(&self, table: TakeoffTable, path: impl AsRef<Path>) -> Result<Summary, Error> {
        let takeoff = self.takeoff()?;
        self.save(path.as_ref(), |out| takeoff.table(table).write_csv(out))?;
        self.export_summary()
    }

    /// The same to any writer.
    pub fn write_takeoff_table_to(&self, table: TakeoffTable, mut out: impl Write) -> Result<Summary, Error> {
        let takeoff = self.takeoff()?;
        file::stream(&mut out, |out| takeoff.table(table).write_csv(out))?;
        self.export_summary()
    }

    /// The `headings` and the `rows` of one table. It is for Python, and no part of the interface that is kept.
    #[doc(hidden)]
    pub fn takeoff_json(&self, table: TakeoffTable) -> Result<String, Error> {
        serde_json::to_string(&self.takeoff()?.table(table)).map_err(|error| Error::Stream(error.into()))
    }

    /// Writes the year and the months of some simulations as a CSV table, for the building and for each zone.
    pub fn write_loads(&self, simulations: &[Simulation], path: impl AsRef<Path>) -> Result<(), Error> {
        self.save(path.as_ref(), |out| loads::write_csv(simulations, out))
    }

    /// The same to any writer.
    pub fn write_loads_to(&self, simulations: &[Simulation], mut out: impl Write) -> Result<(), Error> {
        file::stream(&mut out, |out| loads::write_csv(simulations, out))
    }

    /// Writes the input again with the results in it, zipped if the extension is `.ifczip`. The file appears whole or
    /// not at all.
    pub fn write_ifc(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let content = |out: &mut dyn Write| self.enriched(out);
        match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ifczip")) {
            true => self.save(path, |out| file::zipped(path, out, content)),
            false => self.save(path, content),
        }
    }

    /// The same to any writer, not zipped.
    pub fn write_ifc_to(&self, mut out: impl Write) -> Result<(), Error> {
        file::stream(&mut out, |out| self.enriched(out))
    }

    fn takeoff(&self) -> Result<Takeoff<'_>, Error> {
        Ok(Takeoff::new(self.energy_model()?, &self.options))
    }

    pub(super) fn save(
        &self,
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<(), Error> {
        let inputs = self.other_inputs().chain(&self.model.path).chain(&self.options.file.path);
        timed("write", || file::write(path, inputs, content))
    }

    pub(super) fn request(&self, format: Format) -> export::Request {
        export::Request { format, geometry_only: self.options.geometry_only, provenance: self.provenance() }
    }

    fn provenance(&self) -> export::Provenance {
        export::Provenance::new(self.model.path.as_deref(), &self.model.file, &self.options)
    }

    fn exported(&self, format: Format) -> Result<(Summary, export::Content<'_>), Error> {
        let mut summary = self.summary();
        let content = export::export(self.bounded()?, self.request(format), self.zone_settings(), &mut summary)?;
        Ok((summary, content))
    }

    pub(crate) fn report<'a>(&'a self, simulations: &'a [Simulation]) -> Result<report::Report<'a>, Error> {
        let bounded = self.bounded()?;
        let model = self.energy_model()?;
        // Not `get_or_init`, within which a thread of the pool could be handed work that waits for the same cell.
        let mut findings = match self.faults.get() {
            Some(known) => known.clone(),
            None => check::model::findings(bounded, &self.run.warnings),
        };
        self.faults.get_or_init(|| findings.clone());
        findings.extend(model.warnings().iter().cloned());
        names::name(model.design, model.spaces, &mut findings);
        check::sort(&mut findings);
        Ok(report::Report {
            bounded,
            model,
            summary: self.summary(),
            findings,
            simulations,
            provenance: self.provenance(),
            options: &self.options,
        })
    }

    fn enriched(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let run = &self.run;
        let results = ifc::write::Results {
            design: &run.faceted.design,
            bodies: &run.faceted.bodies,
            spaces: run.spaces(),
            removed: run.removed(),
            boundaries: run.boundaries.as_ref().map_or(&[], |found| &found.all),
            boundary_id: &|boundary| boundary_id(&run.faceted.design, run.spaces(), boundary),
        };
        ifc::write::enriched(&self.file, results, out)
    }
}
