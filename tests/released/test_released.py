"""What users script against and what they have stored keeps working. Add to the files here; never change them."""
import re
from pathlib import Path

from harness import BUILD, EXAMPLES, ROOT, analyze, decode, run, trouble, tshark, tshark_fields

HERE = Path(__file__).parent
FAULTY = EXAMPLES / "modbus-faulty.pcap"
WITH_TABLES = [("profibus-startup.pcap",), ("compax-move.pcap",), ("iai-cycle.pcap", "--device", "1=iai"), ("easy-drive.pcap",),
               ("pac-lost-command.pcap", "--device", "3=pac", "--to", "2.1")]


def key_paths(value, path):
    if isinstance(value, dict):
        return {found for key, inner in value.items() if key != "fields" for found in [f"{path}.{key}", *key_paths(inner, f"{path}.{key}")]}
    return {found for inner in value for found in key_paths(inner, path)} if isinstance(value, list) else set()


def choices(*arguments):
    return run("analyze", *arguments, "-", status=2).err.split("choose from ")[1].strip().split(", ")


def names_of_the_command():
    commands = re.findall(r"^  (\w+) ", run("--help").out, re.MULTILINE)
    reports = [analyze(FAULTY), *(analyze(EXAMPLES / name, *options) for name, *options in WITH_TABLES)]
    return {
        *(f"option {command} {option}" for command in commands
          for option in re.findall(r" (--?[a-zA-Z][a-z-]*)[=, ]", run(command, "-h").out)),
        *(f"value {option} {value}" for option, wrong in [("--protocol", "?"), ("--input", "?"), ("--device", "1=?")]
          for value in choices(option, wrong)),
        *(f"finding {line.split()[0]}" for line in run("explain").out.splitlines()),
        *("field {} {}".format(*line.split()[:2]) for line in run("fields").out.splitlines()),
        *(f"json {path}" for path in key_paths(reports, "analyze") | key_paths(decode(FAULTY), "decode") | {"decode.fields"}),
        *(f"csv {command} {run(command, '--format', 'csv', FAULTY).out.splitlines()[0]}" for command in ("analyze", "decode")),
        *(f"function {name}" for name in re.findall(r"\b(bl_\w+)\(", (ROOT / "core/buslens.h").read_text())),
    }


def names_of_the_plugin():
    fields = [line.split("\t") for line in tshark(None, "-G", "fields").splitlines()]
    return {*(f"filter {row[2]}" for row in fields if row[2].startswith("buslens.")),
            *(f"preference {name}" for name in re.findall(r"^#?(buslens\.\w+):", tshark(None, "-G", "defaultprefs"), re.MULTILINE))}


def released(*kinds):
    return {line for line in (HERE / "names.txt").read_text().splitlines() if line.startswith(kinds)}


def test_the_names_of_the_command_and_the_library():
    assert released("option", "value", "finding", "field", "json", "csv", "function") - names_of_the_command() == set()
    library = (BUILD / "libbuslens.so").read_bytes()
    assert [name for name in released("function") if name.split()[1].encode() + b"\0" not in library] == []


def test_the_names_in_wireshark():
    assert released("filter", "preference") - names_of_the_plugin() == set()


def test_a_capture_of_format_version_1():
    """It was converted from a tap of two wires with exact timing, with unit 1 an IAI controller and site.csv as unit 2's map."""
    report, frames = analyze(HERE / "version-1.pcap"), decode(HERE / "version-1.pcap")
    assert (report["protocol"], report["timing"], report["line"]) == ("modbus-rtu", "exact", "9600,8E1")
    assert [(frame["bytes"], frame["channel"], frame["time"]) for frame in frames] == [
        ("010390000002e90b", "A", 0), ("01030400000bfe7c83", "B", 0.02), ("0203000000018439", "A", 0.1), ("02030200e67dce", "B", 0.12)]
    assert (frames[1]["fields"]["iai.pnow"], frames[3]["fields"]["map.voltage"]) == (30.70, 23.0)
    assert set(trouble(report)) == {"bus.line-error", "modbus.char-gap", "map.out-of-range"}


def test_wireshark_opens_that_capture():
    assert [row[0] for row in tshark_fields(HERE / "version-1.pcap", "buslens.summary")][1] == ["PNOW 30.70 mm"]


def test_a_key_file_and_a_register_map():
    frames = decode(bytes.fromhex("0203000000018439 02030200e67dce"), "--config", HERE / "site.conf")
    assert (frames[1]["fields"]["map.voltage"], frames[1]["findings"]) == (23.0, ["map.out-of-range"])
