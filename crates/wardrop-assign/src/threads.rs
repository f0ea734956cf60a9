//! The threads of a run. The command shares these functions, so that reading, solving and writing use one pool.

use crate::Error;

const MOST: usize = 1024;

/// One thread for each core.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(MOST)
}

/// Runs `work` on so many threads: those of the pool that it is called in, if they are as many, or else new ones.
///
/// # Errors
/// If they are none or too many, or cannot be started.
pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> Result<R, Error> {
    if rayon::current_thread_index().is_some() && rayon::current_num_threads() == threads {
        return Ok(work());
    }
    if !(1..=MOST).contains(&threads) {
        return Err(Error::setting("the number of threads", threads, format!("choose from 1 to {MOST}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    Ok(pool.map_err(|error| Error::Threads(error.to_string()))?.install(work))
}
