"""FMUs of the tank in tank.c, which is compiled once."""

import io
import re
import subprocess
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import fmpy
from fmpy import fmi1, fmi2, fmi3

from tailvine.simulators.files import entry_of

_SOURCE = Path(__file__).with_name("tank.c")
_CLASSES = (
    fmi1.FMU1Slave, fmi1.FMU1Model, fmi2.FMU2Slave, fmi2.FMU2Model, fmi3.FMU3Slave, fmi3.FMU3Model,
)  # fmt: skip
WHOLE_TYPES = [f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64)]

_PARAMETER = 'causality="parameter" variability="fixed"'
# The name, value reference, type, and the attributes of the variable and of its type.
_VARIABLES = [
    ("x", 0, "Real", 'causality="output" initial="exact"', 'start="1" declaredType="Level"'),
    ("rate", 6, "Real", "", 'derivative="{state}"'),
    ("k", 1, "Real", _PARAMETER, 'start="1" min="0" max="50"'),
    ("trouble", 2, "Integer", _PARAMETER, 'start="0"'),
    ("floor", 3, "Real", _PARAMETER, 'start="-1"'),
    ("kick", 4, "Real", _PARAMETER, 'start="1e9"'),
    ("refills", 5, "Integer", 'variability="discrete"', ""),
    ("open", 10, "Boolean", 'causality="input" variability="discrete"', 'start="false"'),
    ("opened", 11, "Boolean", 'causality="output" variability="discrete"', ""),
    ("valve", 12, "Enumeration", _PARAMETER, 'start="1" declaredType="Valve"'),
    ("guess", 13, "Real", 'initial="approx"', 'start="1"'),
    ("label", 14, "String", _PARAMETER, ""),
]
_ITEMS = '<Item name="gate" value="1"/><Item name="ball" value="2"/><Item name="needle" value="5"/>'
_LEVEL = 'unit="m" min="0"'


@cache
def _library():
    """It cannot be unloaded, like one written in C++, so what a run leaves behind stays."""
    source = _SOURCE.read_text()
    # FMPy wants every function of the standard. Those that the tank does not define do nothing.
    wanted = {
        name.replace("fmi1", "tank_fmi")
        for own in _CLASSES
        for name in dir(own)
        if re.match(r"fmi\d[A-Z]", name)
    }
    idle = "".join(f"__attribute__((weak)) int {name}(void) {{ return 0; }}\n" for name in wanted)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tank.c").write_text(source)
        Path(folder, "idle.c").write_text(idle)
        flags = ["-shared", "-fPIC", "-ffreestanding", "-nostdlib", "-Wl,-z,nodelete"]
        subprocess.run(["gcc", *flags, "tank.c", "idle.c", "-o", "tank"], cwd=folder, check=True)
        return Path(folder, "tank").read_bytes()


def _scalars(variables):
    return "".join(
        f'<ScalarVariable name="{name}" valueReference="{place}" {own}><{kind} {typed}/></ScalarVariable>'
        for name, place, kind, own, typed in variables
    )


def _first(exchange, experiment, flags):
    variables = [
        (name, place, kind, own.replace(_PARAMETER, 'variability="parameter"'), typed)
        for name, place, kind, own, typed in _VARIABLES
    ] + [("depth", 0, "Real", 'alias="negatedAlias"', "")]
    capabilities = f"<CoSimulation_StandAlone><Capabilities {flags}/></CoSimulation_StandAlone>"
    return f"""<fmiModelDescription fmiVersion="1.0" modelIdentifier="tank" guid="0"
      numberOfContinuousStates="1" numberOfEventIndicators="1">
    <TypeDefinitions><Type name="Level"><RealType {_LEVEL}/></Type><Type name="Valve">
      <EnumerationType><Item name="gate"/><Item name="ball"/></EnumerationType></Type></TypeDefinitions>
    {experiment}<ModelVariables>{_scalars(variables).format(state=1)}</ModelVariables>
    {"" if exchange else f"<Implementation>{capabilities}</Implementation>"}</fmiModelDescription>"""


def _second(exchange, experiment, flags):
    variables = [*_VARIABLES, ("tank.level", 0, "Real", "", "")]
    return f"""<fmiModelDescription fmiVersion="2.0" guid="0" numberOfEventIndicators="1">
    <{"ModelExchange" if exchange else "CoSimulation"} modelIdentifier="tank" {flags}/>
    <TypeDefinitions><SimpleType name="Level"><Real {_LEVEL}/></SimpleType>
      <SimpleType name="Valve"><Enumeration>{_ITEMS}</Enumeration></SimpleType></TypeDefinitions>
    {experiment}<ModelVariables>{_scalars(variables).format(state=1)}</ModelVariables>
    <ModelStructure><Derivatives><Unknown index="2"/></Derivatives></ModelStructure></fmiModelDescription>"""


def _third(exchange, experiment, flags):
    variables = [
        *_VARIABLES,
        *(
            (kind.lower(), 20 + index, kind, _PARAMETER, 'start="0"')
            for index, kind in enumerate([*WHOLE_TYPES, "Float32"])
        ),
        ("columns", 30, "UInt64", 'causality="structuralParameter"', 'start="3"'),
        ("grid", 40, "Real", _PARAMETER, 'start="1 2 3 4 5 6"'),
        ("weighed", 7, "Real", "", ""),
    ]
    inner = {
        "x": '<Alias name="tank.level"/>',
        "grid": '<Dimension start="2"/><Dimension valueReference="30"/>',
    }
    elements = "".join(
        f'<{tag} name="{name}" valueReference="{place}" {own} {typed}>{inner.get(name, "")}</{tag}>'
        for name, place, kind, own, typed in variables
        for tag in [{"Real": "Float64", "Integer": "Int32"}.get(kind, kind)]
    )
    flags += ' needsCompletedIntegratorStep="true"' * exchange
    return f"""<fmiModelDescription fmiVersion="3.0" instantiationToken="0">
    <{"ModelExchange" if exchange else "CoSimulation"} modelIdentifier="tank" {flags}/>
    <TypeDefinitions><Float64Type name="Level" {_LEVEL}/>
      <EnumerationType name="Valve">{_ITEMS}</EnumerationType></TypeDefinitions>
    {experiment}<ModelVariables>{elements.format(state=0)}</ModelVariables>
    <ModelStructure><ContinuousStateDerivative valueReference="6"/><EventIndicator valueReference="7"/>
    </ModelStructure></fmiModelDescription>"""


def tank_fmu(
    version=2,
    exchange=False,
    experiment='stopTime="1" stepSize="0.01"',
    flags='canHandleVariableCommunicationStepSize="true"',
    edit=str,
):
    """The bytes of the archive. `edit` may change the text of its description."""
    describe = (_first, _second, _third)[version - 1]
    text = edit(describe(exchange, f"<DefaultExperiment {experiment}/>", flags))
    folder = fmpy.platform_tuple if version == 3 else fmpy.platform
    with zipfile.ZipFile(raw := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("modelDescription.xml"), text)
        library = f"binaries/{folder}/tank{fmpy.sharedLibraryExtension}"
        archive.writestr(zipfile.ZipInfo(library), _library())
    return raw.getvalue()


def fmu_data(raw, sets, reads=("x",), **model):
    """The inputs a0, a1 and so on set the variables `sets`."""
    variables = {f"a{index}": name for index, name in enumerate(sets)}
    outputs = [{"name": name} for name in reads]
    return {
        "format": 1,
        "model": {"fmu": "tank.fmu", "variables": variables, "outputs": outputs, **model},
        "files": {"tank.fmu": entry_of(raw)},
        "inputs": [
            {"name": name, "distribution": "uniform", "lower": 1, "upper": 2} for name in variables
        ],
    }
