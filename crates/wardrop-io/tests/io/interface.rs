//! What the first release promised: its public interface, and its scenario file. Add to these, and change nothing.

use std::path::{Path, PathBuf};
use std::time::Duration;

use wardrop_assign::Method;
use wardrop_datasets::{Benchmark, Store};
use wardrop_io::{
    BlankDemand, Check, Decimal, Error, Finding, Flows, Format, Input, LengthUnit, LinkSelection, OutputSettings,
    Problem, ReadOptions, SkimFormat, SolveSettings, SpeedUnit, Writer, Written, ZoneSource,
};
use wardrop_network::{Delay, Model, Uses};

use crate::common::{Folder, NET, TRIPS};

#[test]
fn the_scenario_file_of_the_first_release_opens() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/release_1");
    let input: Input = ReadOptions::new().read(folder.join("scenario.toml")).unwrap_or_else(|error| panic!("{error}"));
    let model = input.model();
    let [car, truck] = model.classes() else { panic!("two classes") };
    assert_eq!((&*car.name, car.pce, car.toll_factor, car.distance_factor), ("car", 1.0, 0.05, 0.0));
    assert_eq!((truck.demand.total(), truck.pce, truck.toll_factor, truck.distance_factor), (50.0, 2.0, 0.02, 0.04));
    let named = |name| model.links_named(name).map(|link| &model.links()[link.index()]).collect::<Vec<_>>();
    assert_eq!((named("17")[0].lanes, named("17")[0].free_flow_time, named("17")[0].toll), (2.0, 1.5, 200.0));
    let [there, back] = named("new")[..] else { panic!("two directions") };
    assert_eq!(
        (there.closed, back.closed, there.capacity, there.length, there.preload),
        (false, true, 1800.0, 3.5, 50.0)
    );
    assert_eq!((back.preload, &named("19")[0].delay), (100.0, &Delay::Bpr { alpha: 0.2, beta: 5.0 }));
    assert_eq!((&car.uses, &truck.uses), (&Uses::Default, &Uses::of(["truck"])));
    assert_eq!(there.delay, Delay::Bpr2 { alpha: 0.5, beta: 3.0 });
    assert_eq!((model.turns()[0].penalty, model.interactions()[0].weight), (f64::INFINITY, 0.25));
    assert!(model.links().iter().any(|link| matches!(link.delay, Delay::GiveWay { .. }) && link.capacity == 600.0));

    let solve: &SolveSettings = input.solve();
    assert_eq!((solve.gap(), solve.method(), solve.threads()), (Some(1e-9), Some("paths"), Some(2)));
    assert_eq!((solve.max_iterations(), solve.time_limit()), (Some(500), Some(Duration::from_millis(90_500))));
    let flags =
        [solve.system_optimum(), solve.drop_unreachable(), solve.save_state(), solve.no_report(), solve.quiet()];
    assert_eq!(flags, [false, true, true, true, false].map(Some));
    assert_eq!((solve.warm_start(), solve.out()), (Some(&*folder.join("base")), Some(&*folder.join("results"))));
    let output: &OutputSettings = input.output();
    assert_eq!(output.skims(), ["cost", "time", "distance", "toll"]);
    assert!(output.skim_format() == SkimFormat::Omx && output.paths() && output.turns() && output.geojson());
    let selections: &[LinkSelection] = input.select_links();
    let selections: Vec<_> = selections.iter().map(|set| (set.name(), set.links().len(), set.all())).collect();
    assert_eq!(selections, [("bridge", 2, false), ("both", 2, true)]);
}

#[test]
fn the_first_release_also_took_one_table_of_trips_for_the_whole_scenario() {
    let model = wardrop_io::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/io/release_1/one_class.toml"));
    assert_eq!(model.unwrap().classes()[0].demand.total(), 100.0);
}

#[test]
fn a_scenario_file_may_name_every_method() {
    for method in Method::ALL {
        let folder = Folder::gmns(&[("s.toml", &format!("network.path = '.'\nsolve.method = '{method}'"))]);
        assert_eq!(folder.read("s.toml").solve().method(), Some(method.name()));
    }
}

#[test]
fn a_program_reads_checks_and_writes() -> Result<(), Error> {
    let folder = Folder::with(&[
        ("Braess-Example/Braess_net.tntp", NET),
        ("Braess-Example/Braess_trips.tntp", TRIPS),
        ("flows.csv", "flow\n20\n10\n"),
    ]);
    let options = ReadOptions::new()
        .store(Store::local(folder.path("")))
        .demand_scale(2.0)
        .toll_factor(0.5)
        .distance_factor(0.25)
        .through_zones(true)
        .zones(ZoneSource::ZoneId)
        .length_unit("mile".parse::<LengthUnit>()?)
        .speed_unit(SpeedUnit::MilesPerHour)
        .decimal(Decimal::Point)
        .blank_demand(BlankDemand::Error)
        .default_capacity(900.0)
        .default_speed(30.0)
        .drop_unreachable(false)
        .require_demand(true);
    let mut input = options.read("braess")?;
    assert_eq!(
        (input.name(), input.benchmark().map(Benchmark::name), input.files().len()),
        ("braess", Some("braess"), 2)
    );
    assert!(input.settings().contains(&("demand_scale", "2".to_owned())));
    assert_eq!((input.warnings(), input.assumptions().len(), input.crs()), (&[][..], 0, None));
    input.model_mut().links_mut()[0].toll = 3.0;

    let flows: Flows = options.read_flows(folder.path("flows.csv"), input.model())?;
    assert_eq!((flows.total(), flows.assumptions().len()), (&[20.0, 10.0][..], 1));
    let check: Check = options.check("braess");
    assert!(check.facts().contains(&("links", "2".to_owned())) && check.assumptions().is_empty());

    let path = folder.path("gmns");
    let writer =
        Writer::for_input(Format::of_path(&path), &input).length_unit(Some(LengthUnit::Mile)).crs(Some("4326"));
    let written: Written = writer.protect(&[folder.path("flows.csv")]).write(input.model(), &path)?;
    let files: &[PathBuf] = written.files();
    assert!(files.contains(&path.join("link.csv")) && Format::Gmns.holds_network());
    let model: Model = wardrop_io::read(written.input())?;
    assert_eq!(model.links(), input.into_model().links());
    Ok(())
}

#[test]
fn a_program_takes_an_error_apart() {
    fn is_portable<T: Clone + Send + Sync + 'static>(_: &T) {}
    let error = ReadOptions::new().demand("no/such.omx").matrix("car").lookup("taz").read("demo").unwrap_err();
    let (finding, source): (&Finding, &dyn std::error::Error) = (&error.findings()[0], &error);
    let problem: &Problem = &finding.examples()[0];
    assert!(finding.is_error() && error.io_kind() == Some(std::io::ErrorKind::NotFound));
    assert_eq!((problem.file(), problem.value(), problem.remedy()), (error.file(), None, error.remedy()));
    assert_eq!(source.to_string(), format!("no/such.omx: {}: check the path", problem.message()));
    assert_eq!(format!("{error:?}"), error.to_string());
    is_portable(&(error, ReadOptions::new().check("paper-1"), Writer::new(Format::Omx), ReadOptions::new()));
}

#[test]
fn choices_keep_their_names() {
    fn names<T: ToString>(all: &[T]) -> String {
        all.iter().map(T::to_string).collect::<Vec<_>>().join(" ")
    }
    assert_eq!(names(Format::ALL), "gmns tntp omx list matrix trips");
    assert_eq!(names(LengthUnit::ALL) + " " + &names(SpeedUnit::ALL), "metre km foot mile km/h mph m/s");
    assert_eq!([names(ZoneSource::ALL), names(Decimal::ALL)], ["zone-id node-id", "point comma"]);
    assert_eq!([names(BlankDemand::ALL), names(SkimFormat::ALL)], ["error zero", "csv omx"]);
    assert_eq!((LengthUnit::Foot.metres(), LengthUnit::Foot.name()), (0.3048, "foot"));
}
