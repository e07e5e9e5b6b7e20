//! Python's keywords as the library's options.

use ifc_bem::{Envelope, Method, Options, SpaceMode, Zoning};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// The options, and the number of threads, which is 0 for one a core.
pub fn parse(json: &str) -> Result<(Options, usize), String> {
    let given: Map<String, Value> = serde_json::from_str(json).map_err(|_| "an option is no finite number")?;
    let (mut options, mut threads) = (Options::default(), 0_u8);
    for (name, value) in given {
        set(&mut options, &mut threads, &name, value).map_err(|cause| format!("{name}: {cause}"))?;
    }
    Ok((options, threads.into()))
}

fn set(options: &mut Options, threads: &mut u8, name: &str, value: Value) -> Result<(), String> {
    match name {
        "angle" => read(&mut options.angle, value),
        "max_deviation" => read(&mut options.max_deviation, value),
        "min_facet" => read(&mut options.min_facet, value),
        "segments" => read(&mut options.segments, value),
        "tolerance" => read(&mut options.tolerance, value),
        "min_volume" => read(&mut options.min_volume, value),
        "max_hole" => read(&mut options.max_hole, value),
        "max_thickness" => read(&mut options.max_thickness, value),
        "max_gap" => read(&mut options.max_gap, value),
        "ground_level" => read(&mut options.ground_level, value),
        "include" => read(&mut options.include, value),
        "exclude" => read(&mut options.exclude, value),
        "with_" => read(&mut options.with, value),
        "heated" => read(&mut options.heated, value),
        "unheated" => read(&mut options.unheated, value),
        "max_size" => read(&mut options.max_size, value),
        "geometry_only" => read(&mut options.geometry_only, value),
        "detail" => read(&mut options.detail, value),
        "exact" => read(&mut options.exact, value),
        "weather" => read(&mut options.weather, value),
        "materials" => read(&mut options.materials, value),
        "threads" => read(threads, value),
        "spaces" => {
            let modes = [("keep", SpaceMode::Keep), ("replace", SpaceMode::Replace), ("refit", SpaceMode::Refit)];
            choose(&mut options.spaces, &value, &modes)
        }
        "method" => {
            choose(&mut options.method, &value, &[("robust", Method::Robust), ("published", Method::Published)])
        }
        "envelope" => {
            let faces = [("inner", Envelope::Inner), ("centre", Envelope::Centre), ("outer", Envelope::Outer)];
            choose(&mut options.envelope, &value, &faces)
        }
        "zones" => {
            let kinds = [("space", Zoning::Space), ("group", Zoning::Group), ("storey", Zoning::Storey)];
            choose(&mut options.zones, &value, &kinds)
        }
        _ => Err("there is no such option; see ifc_bem.Options".into()),
    }
}

fn read<T: DeserializeOwned>(field: &mut T, value: Value) -> Result<(), String> {
    serde_json::from_value(value).map(|value| *field = value).map_err(|error| error.to_string())
}

fn choose<T: Copy>(field: &mut T, value: &Value, choices: &[(&str, T)]) -> Result<(), String> {
    let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
    let chosen = choices.iter().find(|choice| value == choice.0);
    chosen.map(|choice| *field = choice.1).ok_or_else(|| format!("expected one of {}", names()))
}
