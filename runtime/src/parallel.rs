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

/// Runs `work` on the thread pool if `worth_threads`, and meanwhile `own` on this thread.
pub(crate) fn beside<W: Send, O>(
    worth_threads: bool,
    work: impl FnOnce() -> W + Send,
    own: impl FnOnce() -> O,
) -> (W, O) {
    if worth_threads && threads() > 1 {
        #[cfg(feature = "parallel")]
        {
            let mut done = None;
            let own = rayon::in_place_scope(|scope| {
                scope.spawn(|_| done = Some(work()));
                own()
            });
            return (done.expect("a scope ends after its jobs"), own);
        }
    }
    let own = own();
    (work(), own)
}
