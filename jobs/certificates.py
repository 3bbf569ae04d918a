"""Whom we trust over TLS: the system's certificates, or those in SSL_CERT_FILE and SSL_CERT_DIR.

Left alone, httpx trusts only its own list, which lacks the certificate of a company's proxy.
"""

import os
import ssl
from functools import cache
from pathlib import Path

import httpx


def tls_context() -> ssl.SSLContext:
    """For every client: `verify=` in httpx, and `ssl=` in Slack's SDK."""
    return _context(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))


@cache
def _context(file: str | None, folder: str | None) -> ssl.SSLContext:
    context = ssl.create_default_context()  # which reads both variables
    if file or folder or context.get_ca_certs() or _has_a_certificate_folder():
        return context
    return httpx.create_ssl_context()  # python.org's Python for macOS starts with none


def _has_a_certificate_folder() -> bool:
    folder = ssl.get_default_verify_paths().capath
    return bool(folder and any(Path(folder).iterdir()))


def certificate_fault(error: BaseException | None) -> str | None:
    """What was wrong with the server's certificate, if that is what lies behind the error."""
    while error is not None:
        for cause in (error, *error.args):
            if isinstance(cause, ssl.SSLCertVerificationError):
                return getattr(cause, "verify_message", None) or str(cause)
        error = error.__cause__ or error.__context__
    return None
