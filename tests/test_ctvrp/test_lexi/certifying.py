import math

from ctvrp.lexi.engine import prove
from ctvrp.lexi.proof.certificate import certificate_of
from ctvrp.lexi.settings import Settings
from verify.certificate import checker


def certified(problem, **shortcuts):
    """The result, and its certificate once the checker has verified it."""
    result, root = prove(problem, math.inf, settings=Settings(certify=True, **shortcuts))
    document = checker.parse(certificate_of(problem, result, root).encode())
    assert checker.check(document, 600)[0] == "verified"
    return result, document
