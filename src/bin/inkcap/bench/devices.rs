//! `inkcap devices`.

use std::env::consts::{ARCH, OS};

use inkcap::{ComputeDevice, DeviceOptions, DeviceReport, Drivers, Error, Result, compute_devices};
use serde_json::{Value, json};

use super::self_test;
use crate::args::{drivers, output};
use crate::sheet::table::{Format, Table};

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Also test the kernels and the sharing routes, for a report that you can send us
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    device: DeviceOptions,
}

/// What drivers this machine has.
pub struct Survey {
    devices: Vec<ComputeDevice>,
    report: DeviceReport,
    /// Why OpenCL and OpenGL cannot be used together.
    pub problem: Option<Error>,
}

pub fn run(args: &Args) -> Result<()> {
    let survey = Survey::take(&args.device);
    let checks = if args.check && survey.problem.is_none() {
        self_test::run(&args.device)?
    } else {
        Table::default()
    };
    if args.json {
        output::print_json(&survey.as_json(&checks))?;
    } else {
        output::print(survey.as_text())?;
        if !checks.rows.is_empty() {
            let table = checks.written(Format::Text);
            output::print(format_args!("\n{}\n{table}", build_name()))?;
        }
    }
    match survey.problem {
        Some(problem) => Err(problem),
        None => self_test::verdict(&checks),
    }
}

/// The version, and what it was built for.
pub fn build_name() -> String {
    format!("inkcap {} on {OS}, {ARCH}", env!("CARGO_PKG_VERSION"))
}

impl Survey {
    pub fn take(device: &DeviceOptions) -> Self {
        let mut survey = Self {
            devices: compute_devices().unwrap_or_default(),
            report: DeviceReport::default(),
            problem: None,
        };
        match drivers::open_quietly(device, Drivers::Both) {
            Ok(renderer) => survey.report = renderer.report(),
            Err(problem) => {
                // What does work is still reported.
                let other = match problem {
                    Error::NoOpenGl(_) => Drivers::OpenCl,
                    _ => Drivers::OpenGl,
                };
                if let Ok(renderer) = drivers::open_quietly(device, other) {
                    survey.report = renderer.report();
                }
                survey.problem = Some(problem);
            }
        }
        survey
    }

    fn chosen(&self) -> Option<usize> {
        self.report.compute.as_ref().map(|device| device.index)
    }

    fn as_json(&self, checks: &Table) -> Value {
        let report = &self.report;
        let checks: Value = serde_json::from_str(&checks.written(Format::Json)).unwrap_or_default();
        let passed_over: Vec<_> = report
            .passed_over
            .iter()
            .map(|(route, reason)| json!({"route": route, "reason": reason}))
            .collect();
        json!({
            "devices": self.devices,
            "device": self.chosen(),
            "skipped_devices": report.skipped_devices,
            "lanes": report.lanes,
            "gl_renderer": report.gl_renderer,
            "gl_version": report.gl_version,
            "route": report.route,
            "passed_over": passed_over,
            "checks": checks["rows"],
            "problem": self.problem.as_ref().map(Error::to_string),
        })
    }

    pub fn as_text(&self) -> String {
        let report = &self.report;
        let none = if self.devices.is_empty() { " none" } else { "" };
        let mut lines = vec![format!("OpenCL devices:{none}")];
        for device in &self.devices {
            let is_chosen = self.chosen() == Some(device.index);
            let mark = if is_chosen { '*' } else { ' ' };
            lines.push(format!(" {mark} {}", describe(device)));
            if let Some(reason) = &device.unusable {
                lines.push(format!("      cannot be used: {reason}"));
            }
        }
        // What a device says of itself is above. The rest showed only when it was tried.
        let stated: Vec<_> = self
            .devices
            .iter()
            .filter_map(|it| it.unusable.as_deref())
            .collect();
        for skipped in &report.skipped_devices {
            if !stated.iter().any(|reason| skipped.ends_with(reason)) {
                lines.push(format!("  {skipped}"));
            }
        }
        lines.push(format!("Kernel width: {}", or_none(&report.lanes)));
        lines.push(format!("OpenGL renderer: {}", or_none(&report.gl_renderer)));
        lines.push(format!("OpenGL version: {}", or_none(&report.gl_version)));
        lines.push(format!("Sharing route: {}", or_none(&report.route)));
        for (route, reason) in &report.passed_over {
            lines.push(format!("  {route} was passed over: {reason}"));
        }
        lines.join("\n")
    }
}

fn describe(device: &ComputeDevice) -> String {
    let ComputeDevice {
        index,
        name,
        kind,
        platform,
        driver,
        ..
    } = device;
    let mebibytes = device.memory >> 20;
    format!("{index}: {name} ({kind}, {mebibytes} MiB; {platform} {driver})")
}

fn or_none(value: &Option<impl ToString>) -> String {
    match value {
        Some(value) => value.to_string(),
        None => "none".into(),
    }
}
