"""Generating without caring whether the last step is refuted."""

import certquad


def rule_of(*arguments, **options):
    """The rule, whose certificate holds the refutation if a step fails."""
    try:
        return certquad.generate(*arguments, **options)
    except certquad.NoExtensionError as failure:
        return failure.rule


def reason_of(rule):
    refutation = rule.certificate.refutation
    return refutation and refutation.reason.value
