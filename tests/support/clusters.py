"""Real Dask schedulers and workers on the loopback interface, and certificates for them."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack

from support.simulators import eventually

_LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(ExitStack):
    def __init__(self, folder, workers, *options, settings=(), preload=""):
        super().__init__()
        self.folder, self._settings = folder, dict(settings)
        self._file = file = folder / "scheduler.json"
        self._options = options
        self.scheduler = self._start("scheduler", "--port", "0", preload=preload)
        self.workers = [self.add_worker() for _ in range(workers)]
        try:
            eventually(lambda: file.exists() and file.read_text().strip().endswith("}"))
        except BaseException:
            self.close()
            raise
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, preload=""):
        """`preload` is Python that it runs first."""
        return self._start("worker", "--nthreads", "1", "--no-nanny", preload=preload)

    def _start(self, *arguments, preload):
        options = [*_LOCAL, *self._options, "--scheduler-file", self._file]
        process = self.enter_context(
            subprocess.Popen(
                [
                    sys.executable,
                    "-c",
                    f"{preload}\nfrom dask.__main__ import main\nmain()",
                    *arguments,
                    *options,
                ],
                stderr=subprocess.DEVNULL,
                cwd=self.folder,
                env=os.environ | self._settings,
            )
        )
        self.callback(process.kill)
        return process


def write_certificates(folder):
    """Of the authorities `ca` and `other`; `member` and `expired` are signed by the first."""

    def openssl(words):
        subprocess.run(["openssl", *words.split()], cwd=folder, check=True, capture_output=True)

    new = "req -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
    for name in ("ca", "other"):
        openssl(f"{new} -x509 -days 2 -subj /CN={name} -keyout {name}.key -out {name}.pem")
    for name, days in (("member", 2), ("expired", 0)):
        openssl(f"{new} -subj /CN={name} -keyout {name}.key -out {name}.csr")
        openssl(
            f"x509 -req -in {name}.csr -CA ca.pem -CAkey ca.key -CAcreateserial -days {days} -out {name}.pem"
        )
    openssl("pkey -in member.key -aes128 -passout pass:secret -out locked.key")


def tls_variables(folder, *roles):
    prefix = "DASK_DISTRIBUTED__COMM__TLS__"
    variables = {f"{prefix}CA_FILE": str(folder / "ca.pem")}
    for role in roles:
        variables[f"{prefix}{role}__CERT"] = str(folder / "member.pem")
        variables[f"{prefix}{role}__KEY"] = str(folder / "member.key")
    return variables


def tls_settings(folder, ca="ca.pem", cert="member.pem", key="member.key"):
    files = {"ca-file": ca, "client.cert": cert, "client.key": key}
    return {f"distributed.comm.tls.{k}": v and str(folder / v) for k, v in files.items()}
