"""The released path of `ctvrp.lexi.proof.certificate`."""

from ctvrp.lexi.proof.certificate import certificate_of

__all__ = ["certificate_of"]
