//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::ops::ControlFlow;
use std::str::FromStr;
use std::time::Duration;

use wardrop_assign::{
    Assignment, Certificate, Certifier, DemandAccount, Equilibrium, Error, Method, Monotonicity, Progress, Route,
    Selected, Selection, Skim, Skims, State, Status, TurnFlow, Unreachable, Verdict, monotonicity, price_of_anarchy,
};
use wardrop_network::{ClassId, LinkId, Model, ModelError, StrandedTrips, ZoneId};

use crate::support::{assert_close, demand, linear, model, parallel};

type Outcome = Result<(), Box<dyn StdError + Send + Sync>>;

/// Thirty trips come by link 2 to the parallel links.
fn town() -> Model {
    model(parallel().into_iter().chain([linear(3, 1, 2.0, 0.0)]), &[(3, 2, 30.0)])
}

#[test]
fn results_can_be_shared_among_threads_and_settings_kept_in_files() {
    fn shared<T: Debug + Send + Sync + 'static>() {}
    fn value<T: Clone + PartialEq + Debug + Send + Sync + 'static>() {}
    fn setting<T: Copy + Eq + std::hash::Hash + serde::Serialize + serde::de::DeserializeOwned>() {}
    let _ = [
        shared::<Equilibrium>,
        value::<Certificate>,
        value::<Monotonicity>,
        value::<Error>,
        value::<State>,
        value::<Skims>,
    ];
    let _ = [value::<Route>, value::<Selection>, value::<Selected>, value::<TurnFlow>, value::<Progress>];
    let _ = [value::<Status>, value::<DemandAccount>, setting::<Method>, setting::<Skim>, setting::<Unreachable>];
}

#[test]
fn choices_go_by_their_names() {
    fn assert_named<T: Copy + PartialEq + Debug + Display + FromStr<Err = Error>>(all: &[T], named: &[(T, &str)]) {
        for &(choice, name) in named {
            assert!(all.contains(&choice));
            assert_eq!((name.parse(), choice.to_string()), (Ok(choice), name.to_owned()));
        }
    }
    let methods = [
        (Method::Paths, "paths"),
        (Method::Projection, "projection"),
        (Method::Relaxation, "relaxation"),
        (Method::FrankWolfe, "fw"),
        (Method::ConjugateFrankWolfe, "cfw"),
        (Method::BiconjugateFrankWolfe, "bfw"),
        (Method::SuccessiveAverages, "msa"),
        (Method::AllOrNothing, "aon"),
    ];
    assert_named(Method::ALL, &methods);
    assert_named(
        Skim::ALL,
        &[(Skim::Cost, "cost"), (Skim::Time, "time"), (Skim::Distance, "distance"), (Skim::Toll, "toll")],
    );
    assert_named(Unreachable::ALL, &[(Unreachable::Error, "error"), (Unreachable::Drop, "drop")]);
    assert_eq!(
        [Method::default().name(), Skim::Cost.name(), Unreachable::default().name()],
        ["paths", "cost", "error"]
    );
    for (status, name) in [
        (Status::Solved, "solved"),
        (Status::Loaded, "loaded"),
        (Status::IterationLimit, "iteration_limit"),
        (Status::TimeLimit, "time_limit"),
        (Status::Stalled, "stalled"),
        (Status::Cancelled, "cancelled"),
    ] {
        assert_eq!((status.name(), &*status.to_string(), status.is_solved()), (name, name, name == "solved"));
    }
}

#[test]
fn a_program_solves_and_reads_every_result() -> Outcome {
    let (town, cars, mut seen) = (town(), ClassId::new(0), Vec::<(usize, f64, f64, Option<f64>)>::new());
    let solved: Equilibrium = Assignment::new(&town)
        .method("paths".parse::<Method>()?)
        .gap(1e-13)
        .max_iterations(100)
        .time_limit(Duration::from_secs(3600))
        .threads(2)
        .system_optimum(false)
        .unreachable(Unreachable::Drop)
        .observer(|at: &Progress| {
            seen.push((at.iteration(), at.seconds(), at.relative_gap(), at.objective()));
            ControlFlow::Continue(())
        })
        .solve()?;
    assert_eq!((solved.status(), solved.status().name(), solved.method()), (Status::Solved, "solved", Method::Paths));
    assert!(solved.iterations() == seen.len() && solved.history().len() == seen.len() && solved.seconds() >= 0.0);
    let totals = [solved.relative_gap(), solved.average_excess_cost(), solved.total_travel_time(), solved.total_cost()];
    assert_close(&totals, &[0.0, 0.0, 960.0, 960.0], 1e-9);
    assert_close(solved.objective().as_slice(), &[710.0], 1e-9);
    let account: DemandAccount = solved.demand();
    assert_eq!(
        [account.read(), account.intrazonal(), account.unreachable(), account.assigned()],
        [30.0, 0.0, 0.0, 30.0]
    );
    let (stranded, warnings): (&[StrandedTrips], &[String]) = (solved.stranded(), solved.warnings());
    assert!(stranded.is_empty() && warnings.is_empty() && solved.times() == solved.costs());
    assert_eq!(solved.class_flows(cars)?, solved.flows());
    assert_eq!(solved.class_costs(cars)?, solved.costs());

    let skims: Skims = solved.skims(cars, &["time".parse::<Skim>()?])?;
    assert_close(&[skims.matrix(Skim::Time).ok_or("no matrix")?[2 * skims.zones() + 1]], &[32.0], 1e-9);
    let route: Route = solved.routes(cars)?.next().ok_or("no route")?;
    let (from, to, links): (ZoneId, ZoneId, &[LinkId]) = (route.origin(), route.destination(), route.links());
    let selected: Selected = solved.select_link(cars, &Selection::all(links.to_vec()))?;
    let cell: (ZoneId, ZoneId, f64) = selected.pairs()[0];
    let turn: TurnFlow = solved.turn_flows()?[0];
    assert_eq!((cell.0, cell.1, [turn.from(), turn.to()].as_slice()), (from, to, links));
    assert_close(&[route.flow(), cell.2, selected.link_flows()[2], turn.flow()], &[20.0; 4], 1e-9);
    assert_eq!(solved.class_turn_flows(cars)?[0], turn);
    assert_close(solved.select_link(cars, &Selection::any([links[0]]))?.link_flows(), solved.flows(), 1e-9);

    let optimum = Assignment::new(&town).system_optimum(true).gap(1e-13).solve()?;
    assert_close(optimum.marginal_tolls().ok_or("no tolls")?, &[17.5, 12.5, 0.0], 1e-9);
    assert_close(&[price_of_anarchy(&solved, &optimum)?], &[960.0 / 947.5], 1e-12);
    Ok(())
}

/// Trips fall by one for each unit of cost: q = 62 − c, and c = 17 + q / 2. So q = 30.
#[test]
fn a_program_feeds_costs_back_into_demand() -> Outcome {
    let (mut town, mut trips, mut file) = (town(), 50.0, Vec::new());
    Assignment::new(&town).solve()?.state()?.write(&mut file)?;
    let mut state: State = State::read(&file[..])?;
    for _ in 0..40 {
        town.classes_mut()[0].demand = demand(&[(3, 2, trips)]);
        let solved = Assignment::new(&town).warm_start(&state).gap(1e-13).solve()?;
        trips = 62.0 - solved.skims(ClassId::new(0), &[Skim::Cost])?.matrix(Skim::Cost).ok_or("no matrix")?[2 * 3 + 1];
        state = solved.state()?;
    }
    assert_close(&[trips], &[30.0], 1e-9);
    Ok(())
}

#[test]
fn a_program_certifies_flows_and_studies_the_costs() -> Outcome {
    let (town, flows) = (town(), [20.0, 10.0, 30.0]);
    let certifier = Certifier::new(&town).system_optimum(false).unreachable(Unreachable::Error).tolerance(1e-6);
    let certificate: Certificate = certifier.total(&flows)?;
    assert_eq!(certifier.by_class(&[flows])?, certificate);
    let faults: &[String] = certificate.faults();
    assert!(certificate.is_feasible() && faults.is_empty() && certificate.to_string().contains("gap"));
    let figures = [certificate.relative_gap(), certificate.objective(), Some(certificate.worst_imbalance())];
    assert_close(&figures.map(|figure| figure.unwrap_or(f64::NAN)), &[0.0, 710.0, 0.0], 1e-9);

    // The parallel links have a slope of 1, and the third is flat.
    let known: Monotonicity = monotonicity(&town)?;
    let verdicts: [Verdict; 3] = [known.monotone(), known.f_monotone(), known.strongly_monotone()];
    assert_eq!(verdicts, [Verdict::Proved, Verdict::Proved, Verdict::Refuted]);
    assert_close(known.f_monotone_constant().as_slice(), &[1.0], 1e-9);
    let witness: &[LinkId] = known.witness();
    assert!(witness.is_empty() && known.to_string().contains("monotone"));
    Ok(())
}

#[test]
fn a_program_tells_errors_apart() -> Outcome {
    fn detail(error: Error) -> String {
        match error {
            Error::Model(error) => ModelError::to_string(&error),
            Error::Unreachable { description, stranded, .. } => format!("{}: {description}", stranded[0].trips),
            Error::Setting { name, value, remedy, .. } => [name, &value, &remedy].join("|"),
            Error::Unsupported { problem, remedy, .. } | Error::State { problem, remedy, .. } => problem + &remedy,
            Error::BadCost { link, flow, cost, .. } => format!("{link} {flow} {cost}"),
            Error::Routing(text) | Error::Threads(text) | Error::Internal(text) => text,
            other => other.to_string(),
        }
    }
    let (town, one_way) = (town(), model(parallel(), &[(2, 1, 7.0)]));
    let solved = Assignment::new(&town).solve()?;
    for (error, start) in [
        (Assignment::new(&one_way).solve().err(), "7: 7 trips"),
        (Assignment::new(&town).threads(0).solve().err(), "the number of threads|0|"),
        (solved.class_flows(ClassId::new(1)).err(), "the class id|1|"),
        (price_of_anarchy(&solved, &solved).err(), "the price of anarchy"),
        (State::read(&b"?"[..]).err(), "this is not a state"),
    ] {
        let detail = detail(error.ok_or(start)?);
        assert!(detail.starts_with(start), "{detail}");
    }
    Ok(())
}
