//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use std::fs;
use std::path::{Path, PathBuf};

use wardrop_datasets::{BUILT_IN, Benchmark, City, Error, Store, built_in, demo};
use wardrop_network::Model;

#[test]
fn a_program_makes_models() -> Result<(), Error> {
    let town: Model = City::new().links(600).zones(12).seed(7).generate()?;
    assert_eq!((town.links().len(), town.zones().len()), (600, 12));
    assert_eq!(City::default().generate()?.links(), demo().links());
    for name in ["demo", "paper-1", "paper-2", "paper-3"] {
        assert!(built_in(name).is_some() && BUILT_IN.iter().any(|&(own, about)| own == name && !about.is_empty()));
    }
    let Err(Error::Size { links, zones, remedy, .. }) = City::new().links(10).zones(2).generate() else { panic!() };
    assert!((links, zones) == (10, 2) && remedy.contains("400"));
    Ok(())
}

#[test]
fn a_program_reads_the_catalogue() {
    let chicago: &'static Benchmark = Benchmark::named("Chicago-Sketch").unwrap();
    assert_eq!((chicago.name(), chicago.zones(), chicago.links()), ("chicago-sketch", 387, 2950));
    assert_eq!((chicago.toll_factor(), chicago.distance_factor(), chicago.give_way()), (0.02, 0.04, None));
    assert!(Benchmark::all().contains(chicago) && chicago.objective().is_some());
    assert_eq!(Benchmark::named("winnipeg-asym").unwrap().give_way(), Some((7.0, 400.0)));
    assert!(![Benchmark::SOURCE, Benchmark::TERMS, Benchmark::COMMIT, chicago.credit()].contains(&""));
}

#[test]
fn a_program_finds_the_files_of_a_benchmark() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let (folder, braess) = (tempfile::tempdir()?, Benchmark::named("braess").unwrap());
    let store = Store::local(folder.path());
    let Err(Error::Missing { path, remedy, .. }) = store.network(braess) else { panic!() };
    assert!(remedy.contains("WARDROP_DATA") && !store.has(braess));

    let trips = path.with_file_name("Braess_trips.tntp");
    fs::create_dir(path.parent().unwrap())?;
    [&path, &trips].into_iter().try_for_each(|file| fs::write(file, ""))?;
    let found: (PathBuf, PathBuf, Option<PathBuf>) =
        (store.network(braess)?, store.trips(braess)?, store.nodes(braess)?);
    assert_eq!((found, store.has(braess)), ((path, trips, None), true));

    let cache = Store::cache(folder.path()).mirror("https://mirror.invalid");
    let root: &Path = cache.root();
    assert!(root.starts_with(folder.path()) && cache != Store::from_env());
    Ok(())
}

#[test]
fn a_program_tells_the_failures_of_a_download_apart() {
    let cause = |error: &Error| match error {
        Error::Download { url, reason, .. } => Some(format!("{url} {reason}")),
        Error::Cache { path, reason, .. } => Some(format!("{} {}", path.display(), reason.kind())),
        _ => None,
    };
    assert_eq!(cause(&City::new().links(1).generate().unwrap_err()), None);
}
