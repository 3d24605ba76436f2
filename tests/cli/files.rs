//! No file is lost: links, modes, devices, full disks, closed pipes and kills.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};

use crate::sandbox::{Run, Sandbox};
use crate::{MALFORMED, MESSY, TIDY, binary_of};

const NOBODY: u32 = 65534;

/// A module that needs formatting, whose text and binary both take more than 64 KiB.
fn large_text() -> String {
    format!("(module {})", format!("(data   \"{}\")", "x".repeat(100)).repeat(1000))
}

fn mode(dir: &Sandbox, name: &str) -> u32 {
    dir.path(name).metadata().unwrap().mode() & 0o7777
}

fn set_mode(dir: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(dir.path(name), Permissions::from_mode(mode)).unwrap();
}

/// Like [`Sandbox::shell`], but never as root, whom no permission or process limit binds.
fn unprivileged(dir: &Sandbox, script: &str) -> Run {
    // The build folder may be closed to other users.
    let tools = Sandbox::new();
    tools.shell("cp \"$WGC\" wgc && chmod 755 . wgc").exits(0);
    let mut command = dir.program("bash");
    command.args(["-c", script]).env("WGC", tools.path("wgc"));
    if tools.path("wgc").metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    Run::of(&mut command)
}

#[test]
fn modes_are_kept_and_new_files_follow_the_umask() {
    let dir = Sandbox::with(&[("a.wat", MESSY), ("old.wasm", "")]);
    set_mode(&dir, "a.wat", 0o664);
    set_mode(&dir, "old.wasm", 0o751);
    dir.shell("umask 027; $WGC fmt a.wat && $WGC asm a.wat && $WGC asm a.wat -o old.wasm").exits(0);
    assert_eq!(["a.wat", "old.wasm", "a.wasm"].map(|name| mode(&dir, name)), [0o664, 0o751, 0o640]);
    assert_eq!((dir.text("a.wat"), dir.bytes("old.wasm")), (TIDY.into(), binary_of(TIDY)));
}

#[test]
fn links_are_written_through_even_if_they_dangle() {
    let dir = Sandbox::with(&[("real/a.wat", MESSY)]);
    let links = [("a.wat", "real/hop"), ("real/hop", "a.wat"), ("a.wasm", "real/new"), ("o", "o")];
    links.iter().for_each(|(link, target)| symlink(target, dir.path(link)).unwrap());
    dir.run("fmt a.wat").exits(0);
    dir.run("asm a.wat").exits(0);
    dir.run("asm a.wat -o real/hop").exits(2).says("is the input");
    dir.run("asm a.wat -o o").exits(2).says("symbolic links");
    assert_eq!((dir.text("real/a.wat"), dir.bytes("real/new")), (TIDY.into(), binary_of(TIDY)));
    assert!(links.iter().all(|(link, _)| dir.path(link).is_symlink()));
}

#[test]
fn devices_pipes_and_descriptors_are_written_directly() {
    let dir = Sandbox::with(&[("a.wat", TIDY), ("log", "before")]);
    // Not as root, who could really replace a device if this ever broke.
    set_mode(&dir, ".", 0o755);
    unprivileged(&dir, "$WGC asm a.wat -o /dev/null").exits(0).is_silent();
    unprivileged(&dir, "$WGC asm a.wat -o /dev/full").exits(2).says("No space left");

    let through_fifo = dir.shell("mkfifo fifo; cat fifo & $WGC asm a.wat -o fifo && wait");
    assert_eq!(through_fifo.exits(0).0.stdout, binary_of(TIDY));
    assert!(dir.path("fifo").metadata().unwrap().file_type().is_fifo());

    dir.shell("$WGC asm a.wat -o /dev/stdout >>log && $WGC asm a.wat -o /dev/fd/3 3>>log").exits(0);
    assert_eq!(dir.bytes("log"), [b"before".to_vec(), binary_of(TIDY), binary_of(TIDY)].concat());
    dir.shell("$WGC fmt <(cat a.wat)").exits(2).says("not a regular file");
}

#[test]
fn a_full_disk_loses_nothing_and_leaves_nothing() {
    let dir = Sandbox::with(&[("a.wat", &large_text()), ("a.wasm", "old")]);
    for command in ["fmt", "asm"] {
        let run = dir.shell(&format!("trap '' XFSZ; ulimit -f 16; $WGC {command} a.wat"));
        run.exits(2).says("cannot write `a.wa");
    }
    dir.shell("$WGC fmt - <a.wat >/dev/full").exits(2).says("cannot write to standard output");
    assert_eq!((dir.text("a.wat"), dir.text("a.wasm")), (large_text(), "old".into()));
    assert_eq!(dir.names(), ["a.wasm", "a.wat"]);
}

#[test]
fn a_kill_in_the_middle_of_writing_leaves_the_file_whole() {
    let dir = Sandbox::with(&[("a.wat", &large_text())]);
    // The kernel kills the process at the write that passes the limit.
    let run = dir.shell("ulimit -c 0 -f 16; exec $WGC fmt a.wat");
    assert_eq!(run.0.status.signal(), Some(libc::SIGXFSZ));
    assert_eq!(dir.text("a.wat"), large_text());
    dir.run("fmt .").exits(0).is_silent();
    assert_eq!(binary_of(&dir.text("a.wat")), binary_of(&large_text()));
}

#[test]
fn read_only_folders_and_files_are_reported_and_kept() {
    let dir =
        Sandbox::with(&[("shut/a.wat", MESSY), ("open/locked.wat", MESSY), ("open/b.wat", MESSY)]);
    let modes = [(".", 0o755), ("shut", 0o555), ("shut/a.wat", 0o666), ("open", 0o777)];
    for (name, mode) in modes.into_iter().chain([("open/locked.wat", 0o444), ("open/b.wat", 0o666)])
    {
        set_mode(&dir, name, mode);
    }
    let run = unprivileged(&dir, "$WGC fmt shut open").exits(2);
    run.says("cannot write `shut/a.wat`: Permission").says("cannot write `open/locked.wat`");
    unprivileged(&dir, "$WGC asm shut/a.wat").exits(2).says("cannot write `shut/a.wasm`");
    let texts = ["shut/a.wat", "open/locked.wat", "open/b.wat"].map(|name| dir.text(name));
    assert_eq!(texts, [MESSY, MESSY, TIDY]);
    set_mode(&dir, "shut", 0o755);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let dir = Sandbox::with(&[("a.wat", MESSY), ("bad.wat", MALFORMED)]);
    let closed_pipe = || std::io::pipe().unwrap().1;
    for (arguments, status) in [
        ("asm a.wat -o -", 0),
        ("fmt --diff a.wat", 0),
        ("check bad.wat --message-format json", 1),
        ("types a.wat", 0),
        ("explain", 0),
        ("completions bash", 0),
        ("--help", 0),
    ] {
        Run::of(dir.command(arguments).stdout(closed_pipe())).exits(status).is_silent();
    }
    Run::of(dir.command("check bad.wat").stderr(closed_pipe())).exits(1);
}

/// A valid module of 6 MB.
fn huge_text() -> String {
    let func = format!("(func (result i32)\n  i32.const 1\n{})\n", "  i32.eqz\n".repeat(100));
    func.repeat(6_000_000 / func.len())
}

#[test]
fn a_large_text_needs_neither_threads_nor_much_address_space() {
    let dir = Sandbox::with(&[("a.wat", &huge_text()), ("b.wat", TIDY), ("c.wat", TIDY)]);
    set_mode(&dir, ".", 0o755);
    let expected = binary_of(&huge_text());
    for limit in ["-u 1", "-v 200000", "-d 100000"] {
        let run = |arguments| {
            let script = format!("ulimit {limit}; RAYON_NUM_THREADS=64 exec $WGC {arguments}");
            unprivileged(&dir, &script).exits(0)
        };
        assert!(run("asm a.wat -o -").0.stdout == expected, "{limit}");
        run("fmt --check b.wat c.wat");
    }
}

/// An access list as Linux stores it: the owner and one more user may write, and the group nothing.
fn access_list() -> Vec<u8> {
    let anyone = u32::MAX;
    let entries = [
        (0x01, 6, anyone),
        (0x02, 6, NOBODY),
        (0x04, 0, anyone),
        (0x10, 6, anyone),
        (0x20, 0, anyone),
    ];
    let entries = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    [2].into_iter().chain(entries).flat_map(u32::to_le_bytes).collect()
}

#[test]
fn access_lists_and_attributes_are_kept_and_none_is_gained() {
    const LIST: &str = "system.posix_acl_access";
    let old = "(func   (param i32) (drop (get_local 0)))";
    let dir = Sandbox::with(&[("listed.wat", old), ("plain.wat", old)]);
    let set = |file, name, value: &[u8]| {
        rustix::fs::setxattr(dir.path(file), name, value, rustix::fs::XattrFlags::empty())
            .expect("the temporary folder's file system has access lists and attributes");
    };
    let get = |file, name| {
        let mut value = [0; 100];
        let len = rustix::fs::getxattr(dir.path(file), name, &mut value).ok()?;
        Some(value[..len].to_vec())
    };
    set("listed.wat", "user.origin", b"by hand");
    set("listed.wat", LIST, &access_list());
    set(".", "system.posix_acl_default", &access_list());
    set_mode(&dir, "plain.wat", 0o640);
    for command in ["fix .", "fmt ."] {
        let before = dir.text("listed.wat");
        dir.run(command).exits(0);
        assert_ne!(dir.text("listed.wat"), before);
        assert_eq!(get("listed.wat", "user.origin"), Some(b"by hand".to_vec()));
        assert_eq!([get("listed.wat", LIST), get("plain.wat", LIST)], [Some(access_list()), None]);
        assert_eq!([mode(&dir, "listed.wat"), mode(&dir, "plain.wat")], [0o660, 0o640]);
    }
}

#[test]
fn a_folder_that_cannot_be_searched_stops_a_pattern() {
    let dir = Sandbox::with(&[("src/open/a.wat", "(tag)"), ("src/shut/a.wat", "(tag)")]);
    set_mode(&dir, ".", 0o777);
    for mode in [0o000, 0o444] {
        set_mode(&dir, "src/shut", mode);
        for pattern in ["src/*/a.wat", "src/*/*.wat", "src/**/a.wat", "src/{open,shut}/a.wat"] {
            dir.write("wgc.toml", format!("[[module]]\nname = 'm'\nparts = ['{pattern}']"));
            unprivileged(&dir, "$WGC asm").exits(2).says("`src/shut").says("Permission denied");
        }
    }
    set_mode(&dir, "src/shut", 0o755);
    unprivileged(&dir, "$WGC asm").exits(0);
}

/// A shell waits for the temporary file, and sends the signal with its builtin `kill`.
#[test]
fn a_signal_while_dis_writes_leaves_the_old_file_and_no_other() {
    let dir = Sandbox::with(&[("a.wat", "old")]);
    dir.write("a.wasm", binary_of(&"(func (drop (i32.const 1)))\n".repeat(100_000)));
    let run = dir.shell(
        "(while kill -0 $$; do files=(.wgc-*.tmp); if [ -e $files ]; then kill $$; break; fi; done) &
        exec \"$WGC\" dis a.wasm -o a.wat",
    );
    // The program may be done before the signal comes.
    let is_whole = dir.text("a.wat").ends_with("drop))\n");
    assert!(is_whole || run.0.status.signal() == Some(libc::SIGTERM) && dir.text("a.wat") == "old");
    assert_eq!(dir.names(), ["a.wasm", "a.wat"]);
}
