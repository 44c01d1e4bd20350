"""`saec passes`"""

from __future__ import annotations

from argparse import Namespace

from saec.driver import SUCCESS


def main(options: Namespace) -> int:
    for owner in options.pipeline:
        print(f"{owner.name:13} {owner.summary}".rstrip())
        for rule in owner.rules if options.rules else ():
            print(f"  {rule.name:25} {rule.summary}")
    if options.emit:
        from saec.passes.lowering.pipeline import LOWERINGS

        for rule in LOWERINGS.values():
            print(f"{rule.name:13} {rule.summary[0].lower()}{rule.summary[1:].removesuffix('.')}")
    return SUCCESS
