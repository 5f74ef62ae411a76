"""Writing a proof down as a certificate. `docs/certificates.md` specifies the format."""

from ctvrp.lexi.proof.certificate.document import certificate_of

__all__ = ["certificate_of"]
