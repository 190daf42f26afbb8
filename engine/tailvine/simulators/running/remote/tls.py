"""Dask's settings of TLS, and what is wrong with them. Dask's own errors name neither a setting nor a cause."""

import socket
import ssl
from pathlib import Path
from typing import Any

import dask
from distributed.security import Security
from distributed.utils import import_term

from tailvine.errors import InputError
from tailvine.simulators.running.remote.address import Address

_CA, _CERT, _KEY = (
    f"distributed.comm.tls.{name}" for name in ("ca-file", "client.cert", "client.key")
)


def security_for(address: Address) -> Any:
    try:
        loader = dask.config.get("distributed.client.security-loader", None)
        security = (loader and import_term(loader)({"address": str(address)})) or Security()
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise _setting(f"Dask's settings of security cannot be used: {error}.") from None
    if address.protocol == "tcp" and security.require_encryption:
        raise _setting(
            f"Dask's setting distributed.comm.require-encryption forbids {address}. Use a scheduler with a "
            "tls:// address, or turn that off."
        )
    files = {_CA: security.tls_ca_file, _CERT: security.tls_client_cert}
    if lacking := [name for name, value in files.items() if not value]:
        if address.protocol == "tls":
            raise _setting(
                f"{address} needs certificates, and Dask's settings lack {' and '.join(lacking)}."
            )
        return security
    # Dask loads these for any address.
    _check_files(files | {_KEY: security.tls_client_key})
    try:
        security.get_connection_args("client")
    except ssl.SSLError as error:
        raise _setting(
            f"The file of {_KEY} is not the key of the certificate in {_CERT}."
            if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED")
            else f"The files or ciphers under distributed.comm.tls cannot be used: {error}."
        ) from None
    return security


def check_handshake(line: socket.socket, context: ssl.SSLContext, address: Address) -> None:
    try:
        with context.wrap_socket(line) as secured:
            # In TLS 1.3, a refusal comes in place of the first message.
            if not secured.recv(1):
                raise ConnectionResetError
    except ssl.SSLCertVerificationError as error:
        raise _setting(
            f"The certificate of the scheduler at {address} is not accepted ({error.verify_message}). It must be "
            f"in date, and signed by the authority in Dask's setting {_CA}."
        ) from None
    except TimeoutError:
        raise
    except OSError as error:
        raise _failed_handshake(getattr(error, "reason", None) or "", address) from None


def speaks_tls(line: socket.socket) -> bool:
    try:
        # This trusts nobody, so it ends as soon as a certificate is shown.
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname = False
        context.wrap_socket(line).close()
    except OSError as error:
        return isinstance(error, ssl.SSLCertVerificationError)
    return True


def _failed_handshake(reason: str, address: Address) -> InputError:
    if reason in ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE", "PACKET_LENGTH_TOO_LONG"):
        return InputError(
            f"What listens at {address} does not use TLS. Start the scheduler with --protocol tls, or write "
            f"{address._replace(protocol='tcp')} to do without encryption.",
            "scheduler",
        )
    said = reason.rpartition("ALERT_")[2].replace("_", " ").lower()
    if said in ("protocol version", "handshake failure", "unsupported protocol"):
        return _setting(
            f"The scheduler at {address} shares no version of TLS or no cipher with this machine. Compare "
            "min-version, max-version and ciphers under distributed.comm.tls in Dask's settings on both."
        )
    if "certificate" in said or said in ("unknown ca", "decrypt error"):
        what = f"refused your certificate ({said})"
    else:
        what = "closed the connection, and may have refused your certificate"
    return _setting(
        f"The scheduler at {address} {what}. The one in Dask's setting {_CERT} must be in date, and signed by "
        "the cluster's authority."
    )


def _check_files(files: dict[str, Any]) -> None:
    texts = {name: _text(name, str(value)) for name, value in files.items() if value}
    for name in (_CA, _CERT):
        if "CERTIFICATE-----" not in texts[name]:
            raise _setting(f"The file of {name} holds no certificate in the PEM format.")
    key = texts.get(_KEY, texts[_CERT])
    if "PRIVATE KEY-----" not in key:
        raise _setting(f"There is no private key for your certificate. Name its file in {_KEY}.")
    # OpenSSL would wait for the passphrase on a terminal, which the window does not have.
    if "ENCRYPTED" in key:
        raise _setting(f"Your private key has a passphrase. Name a copy without one in {_KEY}.")


def _text(name: str, value: str) -> str:
    # A setting may hold the text itself.
    if "\n" in value:
        return value
    try:
        return Path(value).read_text("latin-1")
    except OSError as error:
        raise _setting(
            f"Dask's setting {name} names {value!r}, which cannot be read ({error.strerror}). Give its full path."
        ) from None


def _setting(sentence: str) -> InputError:
    return InputError(
        f"{sentence} Dask reads its settings once, so start Tailvine again after changing them.",
        "scheduler",
    )
