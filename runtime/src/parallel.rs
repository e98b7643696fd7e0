//! The one place that knows whether there are threads.

/// How many jobs can run at once.
pub(crate) fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

/// Runs the jobs, on the thread pool if `worth_threads`, and gives the results in order.
pub(crate) fn map<J: Sync, R: Send>(
    jobs: &[J],
    worth_threads: bool,
    run: impl Fn(&J) -> R + Sync + Send,
) -> Vec<R> {
    if worth_threads && threads() > 1 {
        #[cfg(feature = "parallel")]
        {
            use rayon::prelude::*;
            return jobs.par_iter().with_max_len(1).map(run).collect();
        }
    }
    jobs.iter().map(run).collect()
}
