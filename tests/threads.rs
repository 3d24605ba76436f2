//! When the library starts threads. This counts those of the process, so it is a program of its own.

#![cfg(target_os = "linux")]

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

#[test]
fn threads_start_only_for_a_large_text_and_never_in_the_global_pool() {
    let (large, at_first) = ("(func (result i32) (i32.const 1))\n".repeat(20_000), threads());
    wgc::parse_str("(module)").unwrap();
    let alone = wgc::without_threads(|| {
        wgc::format(&large, &wgc::FormatOptions::default()).unwrap();
        wgc::parse_str(&large).unwrap()
    });
    assert_eq!(threads(), at_first);

    let own_pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert!(own_pool.install(|| wgc::parse_str(&large).unwrap()) == alone);
    assert_eq!(threads(), at_first + 2);

    assert!(wgc::parse_str(&large).unwrap() == alone);
    let has_cores = std::thread::available_parallelism().unwrap().get() > 1;
    if has_cores && std::env::var_os("RAYON_NUM_THREADS").is_none() {
        assert!(threads() > at_first + 2);
    }
    rayon::ThreadPoolBuilder::new().build_global().expect("the global pool is still free");
}
