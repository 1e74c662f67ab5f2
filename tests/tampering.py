"""Changes to results and certificates, which the checker must refuse or see through."""

import copy
import dataclasses


def with_certificate(result, change):
    certificate = copy.deepcopy(result.certificate)
    change(certificate)
    return dataclasses.replace(result, certificate=certificate)


def mutate(data, rng):
    """Changes one value somewhere in nested data."""
    key = rng.choice(list(data) if isinstance(data, dict) else range(len(data)))
    value = data[key]
    if isinstance(value, dict | list) and value and rng.random() < 0.9:
        return mutate(value, rng)
    numbers = (
        [value + 1, value - 1, 2 * value, value + value // 8] if isinstance(value, int) else []
    )
    data[key] = rng.choice(
        [*numbers * 4, 0, -1, 10**30, None, "1/0", "7/2", "inf", [], {}, 0.5, "levels"]
    )
