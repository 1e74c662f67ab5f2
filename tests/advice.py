"""The message of a refusal, and the step that it advises."""

import itertools
import re

import kmst
import pytest
import scipy


def refusal(call, *arguments, **keywords):
    with pytest.raises(kmst.KmstError) as caught:
        call(*arguments, **keywords)
    return str(caught.value)


def follow(message, **names):
    """Runs the code at the end of a message, as it stands there."""
    names |= {"kmst": kmst, "scipy": scipy, "itertools": itertools}
    for statement in re.findall(r"\b(?:set|call) (m\b.*?\))(?:,| and) ", message):
        exec(statement, names)
    return eval(message.rpartition("pass ")[2], names)
