//! `inkcap devices`.

use std::fmt::Write;

use inkcap::{DeviceOptions, DeviceReport, Drivers, Error, Result, compute_devices};
use serde_json::json;

use super::{check, input, output};
use crate::bench::{Format, Table};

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

pub fn run(args: &Args) -> Result<()> {
    let devices = compute_devices().unwrap_or_default();
    // What does work is still reported when the two drivers cannot be joined.
    let (report, problem) = match input::open(&args.device, Drivers::Both) {
        Ok(renderer) => (renderer.report(), None),
        Err(problem) => {
            let alone = if matches!(problem, Error::NoOpenGl(_)) {
                Drivers::OpenCl
            } else {
                Drivers::OpenGl
            };
            (
                input::open(&args.device, alone)
                    .map(|renderer| renderer.report())
                    .unwrap_or_default(),
                Some(problem),
            )
        }
    };
    let chosen = report.compute.as_ref().map(|device| device.index);
    let rows = if args.check && problem.is_none() {
        check::rows(&args.device)?
    } else {
        Vec::new()
    };
    let checks = Table {
        rows,
        ..Table::default()
    };
    if args.json {
        let checks: serde_json::Value =
            serde_json::from_str(&checks.written(Format::Json)).unwrap_or_default();
        let passed_over: Vec<_> = report
            .passed_over
            .iter()
            .map(|(route, why)| json!({"route": route, "reason": why}))
            .collect();
        output::print_json(&json!({
            "devices": devices,
            "device": chosen,
            "lanes": report.lanes,
            "gl_renderer": report.gl_renderer,
            "gl_version": report.gl_version,
            "route": report.route,
            "passed_over": passed_over,
            "checks": checks["rows"],
            "problem": problem.as_ref().map(Error::to_string),
        }))?;
    } else {
        let mut text = format!(
            "OpenCL devices:{}\n",
            if devices.is_empty() { " none" } else { "" }
        );
        for device in &devices {
            let (mark, memory) = (
                if chosen == Some(device.index) {
                    '*'
                } else {
                    ' '
                },
                device.memory >> 20,
            );
            let inkcap::ComputeDevice {
                index,
                name,
                kind,
                platform,
                driver,
                ..
            } = device;
            let _ = writeln!(
                text,
                " {mark} {index}: {name} ({kind}, {memory} MiB; {platform} {driver})"
            );
        }
        output::print(text + &describe(&report))?;
        if !checks.rows.is_empty() {
            let (version, system, processor) = (
                env!("CARGO_PKG_VERSION"),
                std::env::consts::OS,
                std::env::consts::ARCH,
            );
            output::print(format_args!(
                "\ninkcap {version} on {system}, {processor}\n{}",
                checks.written(Format::Text)
            ))?;
        }
    }
    let failed = checks.rows.iter().any(|row| row.get("result") == "FAILED");
    problem
        .or(failed.then(|| Error::Device("a check failed; please send us this report".into())))
        .map_or(Ok(()), Err)
}

fn describe(report: &DeviceReport) -> String {
    let or_none = |text: Option<String>| text.unwrap_or_else(|| "none".into());
    let mut lines = vec![
        format!(
            "Kernel width: {}",
            or_none(report.lanes.map(|lanes| lanes.to_string()))
        ),
        format!("OpenGL renderer: {}", or_none(report.gl_renderer.clone())),
        format!("OpenGL version: {}", or_none(report.gl_version.clone())),
        format!(
            "Sharing route: {}",
            or_none(report.route.map(|route| route.to_string()))
        ),
    ];
    lines.extend(
        report
            .passed_over
            .iter()
            .map(|(route, why)| format!("  {route} was passed over: {why}")),
    );
    lines.join("\n")
}
