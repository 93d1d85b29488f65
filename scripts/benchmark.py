"""Timings and peak memory: `make benchmark [ONLY=name]`. Run it on an idle machine.

The R tools' times are recorded ones, not measured side by side; docs/validation.md gives them.
"""

import argparse

from benchmarks import builds, kernels

BENCHMARKS = {"country": kernels.one_country, "published": builds.published}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help=f"any of {', '.join(BENCHMARKS)}")
    names = parser.parse_args().only or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no benchmark named {', '.join(unknown)}")
    for name in names:
        print(*BENCHMARKS[name](), sep="\n")


if __name__ == "__main__":
    main()
