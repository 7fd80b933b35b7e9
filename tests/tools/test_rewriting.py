import pytest


@pytest.mark.parametrize("target", ["a.wcsp", "a.cfn.xz", "a.xml", "a.xml --to xcsp3-cop", "a.txt --to cfn"])
def test_a_converted_file_has_the_same_optimum(cli, target):
    assert cli(f"convert roster.cfn {target}").status == 0
    assert cli(f"solve {target.split()[0]} --json").object["cost"] == 7


def test_notes_stay_off_stdout(cli):
    done = cli("convert picnic.cfn - --to wcsp")
    assert done.out.startswith("picnic 6 2 ")
    assert done.err.startswith("note: ")


def test_several_files_go_into_a_folder(cli, folder):
    (folder / "out").mkdir()
    cli("convert wheel.wcsp Packed.WCSP.gz")
    done = cli("convert roster.cfn missing.cfn Packed.WCSP.gz out --to xcsp3-cop")
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["Packed.xml", "roster.xml"]
    assert done.status == 2
    assert "error: missing.cfn" in done.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("convert roster.cfn a.doc", "--to"),
        ("convert roster.cfn -", "--to"),
        ("convert roster.cfn a.opb", "only read"),
        ("convert roster.cfn picnic.cfn wheel.wcsp", "folder"),
        ("convert roster.cfn picnic.cfn .", "--to"),
        ("convert roster.cfn picnic.cfn . --to cfn", "would replace"),
        ("convert roster.cfn a/roster.xml . --to wcsp", "2 of the files"),
        ("decompose roster.cfn a.wcsp --only Grammar", "Among, Regular"),
        ("generate parens-soft 7 a.wcsp", "even"),
        ("generate car 1000000 a.wcsp", "--raise-limits"),
    ],
)
def test_mistakes_write_nothing(cli, folder, line, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert cli(line).refused(cause)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_the_flag_raises_the_limits(cli, folder):
    (folder / "wide.wcsp").write_text("wide 1 15000000 0 1\n15000000\n")
    assert cli("info wide.wcsp").refused("--raise-limits")
    for factor in (2, 10**30):
        assert cli(f"info wide.wcsp --json --raise-limits {factor}").object["largest_domain"] == 15_000_000


def test_decompose_reports_on_each_function(cli):
    report = cli("decompose roster.cfn a.wcsp --json").object
    assert [(f["name"], f["berge_acyclic"]) for f in report["functions"]] == [
        ("five_shifts", True),
        ("two_nights", True),
        ("rest_after_nights", True),
    ]
    facts = cli("info a.wcsp --json").object
    assert facts["variables"] == report["variables"] == 7 + sum(f["variables"] for f in report["functions"])
    assert (facts["globals"], facts["largest_arity"], report["berge_acyclic"]) == (0, 3, False)
    assert cli("solve a.wcsp --json").object["cost"] == 7


def test_decompose_says_when_a_piece_has_cycles(cli):
    assert cli("decompose meetings.cfn a.cfn").out.splitlines()[1].endswith(" no")


@pytest.mark.parametrize(
    ("flags", "left"),
    [
        ("--only among", {"Regular": 1}),
        ("--only two_nights --only Regular", {"Among": 1}),
        ("--keep five_shifts", {"Among": 1}),
        ("--only global#2", {"Among": 2}),
    ],
)
def test_decompose_chooses_by_name_or_kind(cli, flags, left):
    cli(f"decompose roster.cfn a.cfn {flags}")
    assert cli("info a.cfn --json").object["globals_by_kind"] == left


def test_the_report_leaves_stdout_to_the_network(cli):
    done = cli("decompose roster.cfn - --to cfn")
    assert done.out.startswith("{") and done.out.rstrip().endswith("}")
    assert "five_shifts" in done.err


@pytest.mark.parametrize(("file", "cost"), [("wheel.wcsp", "5"), ("picnic.cfn", "12.50"), ("queens.xml", "9")])
def test_a_solution_of_the_simplified_network_lifts_to_an_optimum(cli, file, cost):
    report = cli(f"simplify {file} small.cfn --json").object
    assert report["after"]["variables"] == cli("info small.cfn --json").object["variables"]
    cli("solve small.cfn --output small.sol")
    assert cli(f"check {file} small.sol --lift {report['lift']} --output big.sol").out.endswith(f"total {cost}\n")
    assert cli(f"check {file} big.sol").out.endswith(f"total {cost}\n")


def test_a_lift_belongs_to_its_network(cli):
    assert "small.cfn.lift" in cli("simplify wheel.wcsp small.cfn").out
    cli("solve small.cfn --output small.sol")
    assert cli("check roster.cfn small.sol --lift small.cfn.lift").refused("small.cfn.lift")
    assert cli("simplify wheel.wcsp wheel.wcsp").refused("would replace")


@pytest.mark.parametrize("target", ["plain.wcsp", "plain.cfn", "plain.xml"])
def test_a_decomposed_file_keeps_the_count_or_says_that_it_may_not(cli, target):
    warned = "counted or listed several times" in cli(f"decompose roster.cfn {target}").err
    assert warned == (cli(f"count {target}").out != cli("count roster.cfn").out)
