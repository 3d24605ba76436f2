#!/usr/bin/env python3
"""Gathers the corpus: the files of other projects that files.tsv lists.

They stay under their own licences, so keep the folder outside this repository.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

# For each repository and commit: each file's name in the corpus, and its path in the commit.
Manifest = dict[tuple[str, str], dict[str, str]]


def read_manifest(path: Path) -> Manifest:
    manifest: Manifest = defaultdict(dict)
    with path.open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            manifest[row["repository"], row["commit"]][row["file"]] = row["path"]
    return manifest


def git(folder: str, *arguments: str) -> bytes:
    command = ["git", "-C", folder, *arguments]
    return subprocess.run(command, check=True, capture_output=True).stdout


def copy_files(source: str, commit: str, files: dict[str, str], out: Path) -> None:
    """Copies from a clone on this machine, or else fetches the one commit from an address."""
    with tempfile.TemporaryDirectory() as scratch:
        if not Path(source).is_dir():
            git(scratch, "init", "--bare")
            git(scratch, "remote", "add", "origin", source)
            # Git then fetches each file only when it is asked for.
            git(scratch, "fetch", "--depth=1", "--filter=blob:none", "origin", commit)
            source = scratch
        for name, path in files.items():
            content = git(source, "cat-file", "blob", f"{commit}:{path}")
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).write_bytes(content)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the folder to fill; files already there are kept")
    parser.add_argument(
        "--source",
        default="https://github.com/{owner}/{name}",
        help="each repository's address, or the path of its clone (default: %(default)s)",
    )
    parser.add_argument(
        "--manifest",
        type=Path,
        default=Path(__file__).with_name("files.tsv"),
        help="the list of files (default: files.tsv beside this script)",
    )
    arguments = parser.parse_args()

    failed = False
    for (repository, commit), files in read_manifest(arguments.manifest).items():
        owner, name = repository.split("/")
        source = arguments.source.format(owner=owner, name=name)
        missing = {
            file: path for file, path in files.items() if not (arguments.out / file).exists()
        }
        try:
            if missing:
                copy_files(source, commit, missing, arguments.out)
            print(f"{repository}: {len(files)} files")
        except subprocess.CalledProcessError as error:
            print(f"{repository}: {error.stderr.decode(errors='replace').strip()}", file=sys.stderr)
            failed = True
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
