"""Rebuild the certificates in this folder: python proofs/rebuild.py [NAME...]"""

import sys
from pathlib import Path

import certquad

GENZ_KEISTER = [1, 2, 6, 10]
CATALOGUE = {
    "beta-half-half-25.json": ("beta(1/2,1/2)", [1, 2, 4, 6, 12]),
    **{
        f"gauss-kronrod-{2 * n + 1}.json": ("legendre", [n, n + 1]) for n in (7, 10, 15, 20, 25, 30)
    },
    "quadpack-87.json.gz": ("legendre", [10, 11, 22, 44]),
    **{
        f"gauss-patterson-{2**levels - 1}.json.gz": ("legendre", [2**k for k in range(levels)])
        for levels in (6, 9, 10)
    },
    **{
        f"genz-keister-{19 + p}.json": ("normal(0,1)", [*GENZ_KEISTER, p]) for p in (16, 18, 22, 24)
    },
    "genz-keister-103.json.gz": ("normal(0,1)", [*GENZ_KEISTER, 16, 68]),
    "normal-positive-31.json": ("normal(0,1)", [1, 2, 8, 20]),
    "no-genz-keister-39.json": ("normal(0,1)", [*GENZ_KEISTER, 20]),
    **{f"no-kronrod-hermite-{n}.json": ("hermite", [n, n + 1]) for n in (3, 5, 6, 7, 8, 9, 10)},
    **{f"no-kronrod-laguerre-{n}.json": ("laguerre", [n, n + 1]) for n in range(1, 11)},
}
"""Each file, with its weight function and tower. Those that start with "no-" are refutations."""


def build(name: str, verify: bool = True) -> certquad.Certificate:
    try:
        return certquad.generate(*CATALOGUE[name], verify=verify).certificate
    except certquad.NoExtensionError as failure:
        return failure.certificate


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(CATALOGUE):
        sys.exit(f"not in the catalogue: {', '.join(sorted(unknown))}")
    for name in sys.argv[1:] or CATALOGUE:
        build(name).save(Path(__file__).with_name(name))
        print(name, flush=True)
