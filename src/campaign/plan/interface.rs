//! Finds what a campaign's tests can set and see, and loads its systems to fit that.

use std::sync::Arc;

use super::side::{LoadedSystem, Role, Side, Source, SteppedSource};
use crate::campaign::definition::Campaign;
use crate::error::{Problem, Result};
use crate::oracle::TestSetup;
use crate::trace::Interface;
use crate::words::{brief, quoted};

/// The interface, the specification if there is one, and the SUT. The specification declares the
/// interface. Without one the SUT does.
pub fn load_systems(
    campaign: &Campaign,
) -> Result<(Arc<Interface>, Option<LoadedSystem<'_>>, LoadedSystem<'_>)> {
    let Some(spec) = Side::spec_of(campaign) else {
        let (interface, sut) = load_declaring(campaign, Side::sut_of(campaign)?)?;
        return Ok((interface, None, sut));
    };
    let (interface, spec) = load_declaring(campaign, spec)?;
    let sut = Side::sut_of(campaign)?.load_for(&interface)?;
    Ok((interface, Some(spec), sut))
}

fn load_declaring<'a>(
    campaign: &Campaign,
    side: Side<'a>,
) -> Result<(Arc<Interface>, LoadedSystem<'a>)> {
    let source = side.source(&[])?;
    let interface = Arc::new(declared(campaign, side, &source)?);
    if interface.outputs.is_empty() && interface.output_actions.is_empty() {
        let cause = format!(
            "the {} has no outputs and no output actions, so there is nothing to judge",
            side.role
        );
        return Err(side.error_at(&[], cause));
    }
    let wiring = side.wiring(&interface)?;
    Ok((interface, LoadedSystem { side, source, wiring }))
}

fn declared(campaign: &Campaign, side: Side<'_>, source: &Source) -> Result<Interface> {
    let in_interface = |problem: Problem| campaign.error(problem.under(&["interface"]));
    let file = campaign.file.interface.as_ref();
    match (source, &campaign.interface, file) {
        (Source::Model(model), None, None) => Ok(model.interface.clone()),
        (Source::Loop(closed), None, None) => Ok(closed.interface()),
        (Source::Model(_) | Source::Loop(_), ..) => {
            let cause = format!("the {} is a model, which declares its own interface", side.role);
            Err(campaign.error_at(&["interface"], cause))
        }
        (_, Some(given), _) => given.check().map(|()| given.clone()).map_err(in_interface),
        (Source::Stepped(SteppedSource::Fmu(fmu)), None, file) => {
            let mut declared = fmu.interface();
            // What the campaign calls by another name, it also declares itself.
            declared.inputs.retain(|input| !side.file.gives_name(&input.name));
            declared.parameters.retain(|parameter| !side.file.names.contains_key(&parameter.name));
            let outputs =
                declared.outputs.iter().filter(|output| !side.file.gives_name(&output.name));
            declared.outputs = outputs.cloned().collect();
            let mut interface =
                file.cloned().unwrap_or_default().build(&declared).map_err(in_interface)?;
            // An array may be too large to give each element a range. A warning names those left out.
            interface.inputs.retain(|input| {
                input.is_bounded()
                    || !fmu.is_array_element(&input.name)
                    || campaign.file.generate.has_signal(&input.name)
            });
            Ok(interface)
        }
        (_, None, Some(file)) => file.build(&Interface::default()).map_err(in_interface),
        (_, None, None) => {
            let cause =
                format!("a {} that is not a model needs a top-level `interface`", side.role);
            Err(side.error_at(&[], cause))
        }
    }
}

/// Warnings for two FMUs that would be compared in different units, or at different times.
pub fn fmu_differences(
    interface: &Interface,
    spec: &LoadedSystem<'_>,
    sut: &LoadedSystem<'_>,
) -> Vec<String> {
    let (Some(spec_fmu), Some(sut_fmu)) = (spec.fmu(), sut.fmu()) else { return Vec::new() };
    let variables = interface.parameters.iter().chain(&interface.inputs).map(|own| &own.name);
    let names = variables.chain(interface.outputs.iter().map(|output| &output.name));
    let differences = names.filter_map(|name| {
        let in_spec = spec.side.file.unscaled_name(name)?;
        let in_sut = sut.side.file.unscaled_name(name)?;
        Some(format!("{} is {}", quoted(name), spec_fmu.unit_difference(in_spec, sut_fmu, in_sut)?))
    });
    let mut warnings: Vec<String> = differences.collect();
    let is_chosen = spec.side.file.start_time.or(sut.side.file.start_time).is_some();
    if spec_fmu.start_time() != sut_fmu.start_time() && !is_chosen {
        let [spec, sut] = [spec_fmu, sut_fmu].map(|fmu| brief(fmu.start_time()));
        warnings.push(format!(
            "the specification's time starts at {spec} and the SUT's at {sut}; `start_time` sets it"
        ));
    }
    warnings
}

/// Warnings for what a SUT that is a model does not share with the interface.
pub fn unshared_with_sut(setup: &TestSetup) -> Vec<String> {
    let is_wired = setup.sut.split_wiring().1.is_some();
    let Some(sut) = setup.sut.simulated_model().filter(|_| !is_wired) else { return Vec::new() };
    let own = &sut.model.interface;
    let mut warnings = Vec::new();
    for parameter in &own.parameters {
        if setup.interface.parameters.iter().all(|shared| shared.name != parameter.name) {
            let name = quoted(&parameter.name);
            let value = brief(parameter.nominal);
            warnings.push(format!(
                "the SUT's parameter {name} is not ranged in the {}; it stays at {value}",
                Role::Spec
            ));
        }
    }
    for action in &setup.interface.input_actions {
        if !own.input_actions.contains(action) {
            warnings.push(format!("the SUT has no input action {}; it ignores it", quoted(action)));
        }
    }
    warnings
}
