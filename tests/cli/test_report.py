import pandas as pd

from tests.helpers import NAN, counts

UNTESTED = counts(1000, NAN, days=61, location="[bold]A\x1b[31m")
SURVEY = "start,end,prevalence,lower,upper\n2021-04-03,2021-04-03,5%,3%,6%\n"


def words(result):
    assert result.exit_code == 0, result.stderr
    return " ".join(result.stdout.split())


def test_totals_serology_flags_and_caution(run, file):
    printed = words(run("report", "--source", file(UNTESTED.to_csv()), "--serology", file(SURVEY, "s.csv")))
    assert printed.startswith("[bold]A [31m, 2021-03-01 to 2021-04-30 Reported cases 61,000 6.1% of the population")
    assert "Estimated infections 122,000 12.2% of the population Correction factor 2.00 Caution:" in printed
    assert "2021-04-03 5.0% 3.0-6.0% 2.0% 4.0% 0.80 yes" in printed
    assert "no_tests 61" in printed


def test_a_cut_that_a_survey_would_count_is_told(run, file):
    result = run(
        "report", "--source", file(UNTESTED.to_csv()), "--serology", file(SURVEY, "s.csv"), "--start", "2021-03-05"
    )
    assert "--start cuts 4,000 earlier cases" in result.stderr


def test_published_surveys_are_not_set_beside_a_part_of_the_outbreak(run, file):
    printed = words(run("report", "denmark", "--source", file(counts(days=120).to_csv())))
    assert printed.startswith("Denmark (DNK)")
    assert "Serology Not shown: 10 surveys" in printed


def test_many_places_get_a_line_each(run, file):
    frame = pd.concat(counts(1000, NAN, days=2, location=name) for name in ["DNK", "HUN", "NAM", "PER", "SWE"])
    assert "Namibia (NAM) 2,000 0.20% 4,000 0.40% 2.00 *" in words(run("report", "--source", file(frame.to_csv())))


def test_the_source_is_owid_unless_another_is_given(run, server):
    server.serve("/owid", counts(days=9, location="DNK").to_csv(index=False))
    assert words(run("report", "Denmark")).startswith("Denmark (DNK), 2021-03-01 to 2021-03-09")


def test_the_method_is_named_with_its_parameters(run):
    assert "mu = 0.5, eta = 0.5, gamma = 0.333. It multiplies cases by at most 4" in words(
        run("report", "--source", "example", "--mu", 0.5, "--eta", 0.5)
    )
    assert "Gharouni et al. (2021), with targeting = 3.33" in words(
        run("report", "--source", "example", "--method", "gharouni")
    )


def test_an_interval_and_the_assay(run, file):
    options = ["--serology", file(SURVEY, "s.csv"), "--interval", "90%", "--assay-sensitivity", 0.5]
    printed = words(run("report", "--source", file(UNTESTED.to_csv()), *options))
    assert "interval 87,000-200,000 8.7-20.3%" in printed
    assert "2.0% 2.0% 1.4-3.3% 0.40 no" in printed
    assert "allow for sensitivity = 0.5" in printed


def test_calibrating_says_that_agreement_is_no_test(run):
    assert "fitted to surveys, so that they are no test of it: 0.5" in words(
        run("report", "--source", "example", "--calibrate")
    )


def test_the_adaptive_method_names_its_inputs(run, file):
    printed = words(run("report", "--source", file(UNTESTED.assign(median_age=30).to_csv()), "--method", "adaptive"))
    assert "follows testing, positivity and median age. Its constants are for COVID-19 in 2020-22" in printed


def test_surveys_from_a_pipe_serve_both_the_fit_and_the_comparison(run, file):
    result = run("report", "--source", file(UNTESTED.to_csv()), "--serology", "-", "--calibrate", stdin=SURVEY)
    assert "inside the interval of 1 of 1 survey" in words(result)
