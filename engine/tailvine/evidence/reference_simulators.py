"""Studies of an external solver and of an FMU, made so that they need nothing but Tailvine."""

import io
import zipfile
from typing import Any

from tailvine.programs import part_command
from tailvine.simulators.calls.reference_unit import AREA, LEVEL, RATE, SLOPE, TOKEN, VOLUME
from tailvine.simulators.files import entry_of

Data = dict[str, Any]

_CO_SIMULATION = f"""<fmiModelDescription fmiVersion="2.0" modelName="tank" guid="{TOKEN}">
<CoSimulation modelIdentifier="tank"/>
<DefaultExperiment stopTime="1" stepSize="0.0005"/>
<ModelVariables>
<ScalarVariable name="level" valueReference="{LEVEL}" initial="exact"><Real start="1"/></ScalarVariable>
<ScalarVariable name="rate" valueReference="{RATE}" causality="parameter" variability="fixed">
<Real start="2"/></ScalarVariable>
<ScalarVariable name="area" valueReference="{AREA}" causality="parameter" variability="fixed">
<Real start="1"/></ScalarVariable>
<ScalarVariable name="volume" valueReference="{VOLUME}" causality="output"><Real/></ScalarVariable>
</ModelVariables>
<ModelStructure><Outputs><Unknown index="4"/></Outputs></ModelStructure>
</fmiModelDescription>"""
_EXCHANGE = f"""<fmiModelDescription fmiVersion="3.0" modelName="tank" instantiationToken="{TOKEN}">
<ModelExchange modelIdentifier="tank"/>
<DefaultExperiment stopTime="1" stepSize="0.01"/>
<ModelVariables>
<Float64 name="level" valueReference="{LEVEL}" initial="exact" start="1"/>
<Float64 name="der(level)" valueReference="{SLOPE}" derivative="{LEVEL}"/>
<Float64 name="rate" valueReference="{RATE}" causality="parameter" variability="fixed" start="2"/>
<Float64 name="area" valueReference="{AREA}" causality="parameter" variability="fixed" start="1"/>
<Float64 name="volume" valueReference="{VOLUME}" causality="output"/>
</ModelVariables>
<ModelStructure>
<Output valueReference="{VOLUME}"/><ContinuousStateDerivative valueReference="{SLOPE}"/>
</ModelStructure>
</fmiModelDescription>"""


def bar_study() -> Data:
    command = {
        "arguments": part_command("--reference-solver"),
        "templates": ["bar.inp"],
        "tokens": [{"input": name, "format": "%20.12D"} for name in ("force", "area")],
        # A solver is started without the bundle's library path, so a frozen one must find it anew.
        "environment": {"PYINSTALLER_RESET_ENVIRONMENT": "1"},
    }
    stress = {"name": "stress", "file": "bar.out", "anchor": "STRESS", "line": 1, "column": 2}
    return {
        "format": 1,
        "model": {"command": command, "outputs": [stress]},
        "files": {"bar.inp": "FORCE AREA\n{{force}}{{area}}\n"},
        "inputs": [_lognormal("force", 7, 0.08), _lognormal("area", 2, 0.06)],
        "limit": {"failure": ">=", "threshold": 200},
    }


def tank_study(is_co_simulation: bool) -> Data:
    import fmpy

    with zipfile.ZipFile(raw := io.BytesIO(), "w") as archive:
        archive.writestr("modelDescription.xml", _CO_SIMULATION if is_co_simulation else _EXCHANGE)
        for folder in (fmpy.platform, fmpy.platform_tuple):
            library = f"binaries/{folder}/tank{fmpy.sharedLibraryExtension}"
            archive.writestr(library, "Tailvine supplies the functions of this library.")
    return {
        "format": 1,
        "model": {"fmu": "tank.fmu"},
        "files": {"tank.fmu": entry_of(raw.getvalue())},
        "inputs": [_lognormal("level", 1, 0.08), _lognormal("area", 0.7, 0.06)],
        "limit": {"failure": ">=", "threshold": 1},
    }


def _lognormal(name: str, mu: float, sigma: float) -> Data:
    return {"name": name, "distribution": "lognormal", "mu_log": mu, "sigma_log": sigma}
