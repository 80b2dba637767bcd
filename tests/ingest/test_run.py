import hashlib
import io
import json
from datetime import UTC, datetime, timedelta

import duckdb
import pandas as pd
import pytest

import epicorrect
from epicorrect.cli import jobs
from tests.helpers import NAN, counts, same
from tests.server import answer


def places(*names, days=30):
    return pd.concat([counts(days=days, location=name) for name in names], ignore_index=True)


def manifests(tmp_path):
    return [json.loads(path.read_text()) for path in sorted(tmp_path.glob("store/*/*/manifest.json"))]


def test_a_vintage_is_what_correct_gives_and_opens_anywhere(ingest, run, tmp_path):
    status, summary = ingest(places("DNK", "HUN"), options='rho = 0.4\nstart = 2021-03-03\nlocation = ["DNK"]')
    assert (status, summary["status"], summary["rows"], summary["added"]) == (0, "stored", 28, 28)
    typed = ["--rho", 0.4, "--start", "2021-03-03", "-l", "DNK", "--format", "parquet"]
    expected = pd.read_parquet(io.BytesIO(run("correct", tmp_path / "counts.csv", *typed).stdout_bytes))
    pd.testing.assert_frame_equal(epicorrect.read_store(tmp_path / "store", "lab"), expected)
    for path in (f"{summary['vintage']}/data.parquet", "latest.parquet"):
        total = duckdb.execute("SELECT sum(infections) FROM read_parquet(?)", [f"{tmp_path}/store/lab/{path}"])
        same(total.fetchone(), expected["infections"].sum())
    (manifest,) = manifests(tmp_path)
    assert manifest["sha256"] == hashlib.sha256((tmp_path / "counts.csv").read_bytes()).hexdigest()
    assert (manifest["format"], manifest["source"], manifest["version"]) == (1, "counts.csv", epicorrect.__version__)
    assert (manifest["parameters"]["rho"], manifest["parameters"]["start"]) == (0.4, "2021-03-03")
    assert abs(datetime.fromisoformat(manifest["time"]) - datetime.now(UTC)) < timedelta(minutes=5)


def test_only_a_change_stores_a_vintage(ingest):
    frame = places("DNK")
    steps = [(frame, ""), (frame, ""), (frame[::-1], ""), (frame, "rho = 0.4"), (frame, 'rho = "40%"'), (frame, "")]
    statuses = [ingest(each, options=options)[1]["status"] for each, options in steps]
    assert statuses == ["stored", "unchanged", "unchanged", "stored", "unchanged", "stored"]


def test_revisions_and_the_largest_change(ingest):
    ingest(places("DNK", "HUN"))
    later = places("DNK", "HUN", days=32).iloc[1:].copy()
    later.loc[[27, 58], "cases"] = [110, 40]
    summary = ingest(later)[1]
    assert [summary[name] for name in ("added", "removed", "revised")] == [4, 1, 2]
    assert summary["reestimated"] == 28 + 3  # Denmark's pool lost its first day; Hungary's days after the revision
    change = {"place": {"location": "HUN"}, "date": "2021-03-27", "before": 100, "after": 40}
    assert summary["largest_changes"]["cases"] == change
    assert set(summary["largest_changes"]) == {"cases", "infections"}


def test_groups_are_kept_apart(ingest, tmp_path):
    frame = pd.concat([counts(days=3, age=age) for age in ("0-19", "20+")], ignore_index=True)
    ingest(frame, options='by = "age"')
    frame.loc[4, "cases"] = NAN
    change = ingest(frame, options='by = "age"')[1]["largest_changes"]["cases"]
    assert (change["place"], change["after"]) == ({"age": "20+"}, None)
    assert len(epicorrect.read_store(tmp_path / "store", "lab").testcorr.check()) == 2


@pytest.mark.parametrize(
    "shrunk",
    [
        places("DNK", "HUN", "NOR", days=10),
        places("DNK", days=90),
        places("FIN", "ISL", "NOR"),
        places("DNK", "HUN", "NOR").assign(tests=NAN),
        places("DNK", "HUN", "NOR").assign(cases=0),
        places("DNK", "HUN", "NOR").assign(date=lambda frame: frame["date"] + pd.Timedelta(days=20)),
    ],
)
def test_a_shrunk_source_keeps_its_vintage_until_it_is_allowed(ingest, tmp_path, shrunk):
    first = ingest(places("DNK", "HUN", "NOR"))[1]
    status, summary = ingest(shrunk)
    assert (status, summary["status"], summary["vintage"]) == (1, "shrunk", first["vintage"])
    assert "--allow-shrink" in summary["error"]
    assert epicorrect.read_store(tmp_path / "store", "lab")["cases"].sum() == 9000
    assert ingest(shrunk, "--allow-shrink")[1]["status"] == "stored"


def test_a_failed_source_keeps_its_vintage_and_the_others_go_on(ingest, tmp_path):
    ingest(places("DNK"))
    status, failed, other = ingest("date,cases\nsoon,many\n", options='[[source]]\nname = "b"\ninput = "example"')
    assert (status, failed["status"], failed["rows"], other["status"]) == (1, "failed", 30, "stored")
    assert "counts.csv" in failed["error"]
    assert len(epicorrect.read_store(tmp_path / "store", "lab")) == 30


def test_even_a_bug_fails_only_its_source(ingest, monkeypatch):
    monkeypatch.setattr(jobs, "estimate", lambda *_: 1 / 0)
    assert ingest(places("DNK"))[1]["error"] == "Unexpected ZeroDivisionError: division by zero"


def test_an_input_that_is_being_written_is_not_stored(ingest, monkeypatch, file):
    estimate = jobs.estimate
    monkeypatch.setattr(jobs, "estimate", lambda *given: (estimate(*given), file("more"))[0])
    assert "changed while it was read" in ingest(places("DNK"))[1]["error"]


def test_age_is_judged_by_the_last_date_with_cases(ingest):
    frame = counts([5] * 10 + [NAN] * 20, start=datetime.now(UTC).date() - timedelta(days=29))
    status, summary = ingest(frame, top="max_age_days = 7")
    assert (status, summary["stale"], summary["age_days"]) == (0, True, 20)
    assert ingest(frame, "--fail-if-stale", top="max_age_days = 7")[0] == 1
    assert ingest(frame, "--fail-if-stale", top="max_age_days = 7", options="max_age_days = 20")[0] == 0


def test_vintages_go_only_when_keep_says_so(ingest, tmp_path):
    for days in range(10, 14):
        ingest(places("DNK", days=days))
    assert ingest("broken", top="keep = 2")[1]["pruned"] == 0
    assert len(manifests(tmp_path)) == 4
    assert ingest(places("DNK", days=14), top="keep = 2")[1]["pruned"] == 3
    assert [each["vintage"] for each in manifests(tmp_path)] == [4, 5]


def test_a_damaged_vintage_is_told_and_followed_by_a_sound_one(ingest, tmp_path):
    folder = tmp_path / "store/lab" / ingest(places("DNK"))[1]["vintage"]
    (folder / "data.parquet").write_bytes(b"PAR1")
    with pytest.raises(epicorrect.DataError, match="is damaged"):
        epicorrect.read_store(tmp_path / "store", "lab")
    summary = ingest(places("DNK"))[1]
    assert (summary["status"], "is damaged" in summary["warnings"][0]) == ("stored", True)
    assert len(epicorrect.read_store(tmp_path / "store", "lab")) == 30


def test_a_newer_format_is_left_alone(ingest, tmp_path):
    manifest = tmp_path / "store/lab" / ingest(places("DNK"))[1]["vintage"] / "manifest.json"
    manifest.write_text('{"format": 2}')
    assert "Upgrade epicorrect" in ingest(places("DNK", days=31), top="keep = 1")[1]["error"]
    assert manifest.exists()


def test_downloads_are_revalidated_and_an_outage_is_a_failure(server, run, file, tmp_path, monkeypatch):
    monkeypatch.setenv("TOKEN", "s3cr3t")
    good = places("DNK").to_csv(index=False)
    address = server.serve("/s3cr3t/counts.csv", good, good, answer(status=503)).replace("s3cr3t", "${TOKEN}")
    job = file(f'store = "store"\n[[source]]\nname = "lab"\ninput = "{address}?key=s3cr3t"', "job.toml")
    results = [run("ingest", job) for _ in range(3)] + [run("ingest", job, "--offline")]
    statuses = [json.loads(each.stdout)["sources"][0]["status"] for each in results]
    assert (statuses, server.statuses) == (["stored", "unchanged", "failed", "unchanged"], [200, 304, 503])
    assert manifests(tmp_path)[0]["sha256"] == hashlib.sha256(good.encode()).hexdigest()
    assert not any("s3cr3t" in each.output for each in results)
    assert not any(b"s3cr3t" in path.read_bytes() for path in tmp_path.glob("store/**/*.*") if path.is_file())


def test_the_real_files(server, data, run, file, tmp_path):
    job = file('store = "store"\n[[source]]\nname = "denmark"\ninput = "ssi"', "job.toml")
    server.serve("/ssi", (data / "ssi/2020-12-11.zip").read_bytes())
    assert run("ingest", job).exit_code == 0
    server.serve("/ssi", answer(status=404))
    for path in (data / "ssi/2023-02").glob("*.csv"):
        server.serve(f"/ssi-mirror/{path.name}", path.read_bytes())
    assert "not to replace them" in run("ingest", job).stderr
    job.write_text(job.read_text().replace('"ssi"', '"ssi-mirror"'))
    (summary,) = json.loads(run("ingest", job).stdout)["sources"]
    assert (summary["status"], summary["rows"], summary["revised"] > 0) == ("stored", 1108, True)
    assert epicorrect.read_store(tmp_path / "store", "denmark")["cases"].sum() == 3_400_917


def test_a_place_that_loses_its_data_is_named(ingest):
    ingest(places("DNK", "FIN", "HUN", "NOR", "SWE"))
    later = pd.concat([places("DNK", "SWE"), places("FIN", days=25), places("HUN").assign(tests=NAN)])
    assert ingest(later)[1]["losses"] == ["Gone: NOR.", "Ending earlier than before: FIN.", "Most tests gone: HUN."]


def test_one_live_place_does_not_hide_a_dead_feed(ingest):
    start = datetime.now(UTC).date() - timedelta(days=59)
    frame = pd.concat(
        [counts(days=60, start=start, location="DNK"), counts([90] * 20 + [0] * 40, start=start, location="ISL")]
    )
    summary = ingest(frame, top="max_age_days = 7")[1]
    assert (summary["stale"], summary["stale_places"]) == (False, ["ISL"])


def test_quiet_tells_only_what_is_wrong(run, job, file):
    file(counts(days=30, tests=NAN).to_csv(index=False))
    assert run("ingest", "--quiet", job()).stderr == ""
    assert "The data ends on 2021-03-30" in run("ingest", "--quiet", job(top="max_age_days = 1")).stderr


def test_variables_may_hold_a_whole_address_or_a_folder(server, run, file, tmp_path, monkeypatch, no_network):
    link = server.serve("/s3cr3t/data/overvaagningsdata-01032021-a", places("DNK").to_csv(index=False))
    server.serve("/s3cr3t/page", f'<a href="{link}">zip</a>')
    for name, value in {"FULL": link, "BASE": f"{server.address}/s3cr3t", "HERE": str(tmp_path / "store")}.items():
        monkeypatch.setenv(name, value)
    sources = '[[source]]\nname = "a"\ninput = "${FULL}"\n[[source]]\nname = "b"\ninput = "ssi"\nurl = "${BASE}/page"'
    result = run("ingest", file(f'store = "${{HERE}}"\n{sources}', "job.toml"))
    assert (result.exit_code, len(manifests(tmp_path))) == (0, 2)
    assert "s3cr3t" not in result.output + str(manifests(tmp_path)) + run("cache").stdout


def test_a_job_writes_reports(ingest, tmp_path):
    summary = ingest(places("DNK", "HUN"), options='rho = 0.4\nreport = ["out/both.md", "out/each/"]')[1]
    assert [path.name for path in sorted(tmp_path.glob("out/each/*"))] == ["DNK.html", "HUN.html", "index.html"]
    assert len(summary["reports"]) == 2
    written = (tmp_path / "out/both.md").read_text()
    assert written.endswith("epicorrect report --source counts.csv --rho 0.4 -o out/both.md\n")
    status, summary = ingest(places("DNK", "HUN", days=31), options='report = "counts.csv/page.html"')
    assert (status, summary["status"], "report was not written" in summary["error"]) == (1, "stored", True)


def test_a_report_that_leads_with_another_method_than_the_store_is_told(ingest):
    summary = ingest(counts(80, 400, days=30), options='report = "lab.json"')[1]
    assert "leads with the method adaptive" in summary["warnings"][-1]
