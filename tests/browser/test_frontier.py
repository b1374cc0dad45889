"""FrontierWidget under a mouse and a keyboard, in JupyterLab, Notebook 7 and the app."""

import io
from ast import literal_eval

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from erlang_widgets import Problem, read_problem
from tests.browser import harness
from tests.browser.harness import type_in

CELLS = {"North": 50, "Centre": 20, "Harbour": 5}
ODD_NAME = "<b>x</b> & $a$"
TABLE = (
    f"Review;;\r\nSite;Traffic (Erl);Servers\r\nSüd;50,0;52\r\n=SUM(A1);20;20\r\n{ODD_NAME};5;8\r\n"
)
UPLOADED = Problem(
    [50, 20, 5], 80, names=["Süd", "=SUM(A1)", ODD_NAME], current_servers=[52, 20, 8]
)
DOTS = ".erlang-frontier .object_grp"


def show(lab, page, arguments="", **options):
    code = f"from erlang_widgets import FrontierWidget\nw = FrontierWidget({arguments})\nw"
    lab.run_cells(page, code, **options)
    wait_until_drawn(page)


def wait_until_drawn(page):
    page.wait_for_selector(f"{DOTS}[transform]")
    page.wait_for_selector("rect.bar")


def click_point(page, index):
    """Of the frontier's points, which come after the selection's ring."""
    page.mouse.click(*harness.centre(page.locator(DOTS).nth(1 + index)))


def download(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.path().read_bytes()


def says(page):
    return page.locator(".erlang-says").first


@pytest.fixture(params=["JupyterLab", "Notebook 7", "Voila"])
def example_page(request, page, tmp_path):
    if request.param != "Voila":
        show(request.getfixturevalue("lab"), page, notebook_7=request.param == "Notebook 7")
        yield page
        return
    with harness.app(tmp_path) as address:
        page.goto(address)
        wait_until_drawn(page)
        yield page


def test_dragging_kappa_redraws_the_frontier(lab, page):
    show(lab, page)
    line, box = page.locator(".erlang-frontier path.line").first, page.get_by_label("Servers κ")
    before = line.get_attribute("d")
    harness.drag(page, page.locator(".erlang-kappa .noUi-handle"), 20)
    expect(line).not_to_have_attribute("d", before)
    kappa = float(page.locator(".erlang-kappa .noUi-handle").get_attribute("aria-valuenow")) / 2
    assert kappa > 85
    expect(box).to_have_value(f"{kappa:g}")
    worst = Problem(CELLS, kappa).compromise().worst_blocking
    expect(says(page)).to_contain_text(f"to {100 * worst:.3g}%.")


def test_the_page_shows_the_ticks_that_the_kernel_chose(lab, page):
    show(lab, page)
    for kappa in (95, 160, 20, 81):  # through logarithmic axes and back
        harness.ask_kernel(page, f"setattr(w, 'kappa', {kappa})")
        labels = harness.ask_kernel(page, "[*w._plot.x.ticks.values(), *w._plot.y.ticks.values()]")
        expect(page.locator(".erlang-frontier .tick text")).to_have_text(literal_eval(labels))


def test_the_cap_works_from_the_keyboard_and_points_have_tooltips(lab, page):
    show(lab, page)
    frontier = Problem(CELLS, 80).frontier()
    type_in(page.get_by_label("Blocking cap"), "2")
    expect(page.locator(".erlang-note")).to_contain_text("needs κ = 98.09")
    page.locator(".erlang-cap .noUi-handle").press("ArrowRight")
    expect(page.get_by_label("Blocking cap")).to_have_value(
        f"{100 * frontier[-2].worst_blocking:.6g}"
    )
    expect(page.locator(".erlang-note")).to_have_count(0)
    page.mouse.move(*harness.centre(page.locator(DOTS).nth(1 + 4)), steps=3)
    expect(page.locator(".erlang-tip:visible")).to_contain_text(
        f"{frontier[3 * 4].lost_traffic:.4g} Erl"
    )


def test_a_bad_entry_gets_a_message_and_keeps_the_plot(lab, page):
    show(lab, page)
    sentence, boxes = says(page).inner_text(), page.get_by_label("Traffic (Erl)")
    type_in(boxes.nth(1), "lots")
    expect(page.get_by_role("alert").first).to_contain_text("'Centre' must be a number, not 'lots'")
    expect(says(page)).to_have_text(sentence)
    expect(boxes.nth(0)).to_have_value("50")
    type_in(boxes.nth(1), "21.5")
    expect(page.locator(".erlang-error")).to_have_count(0)
    assert harness.ask_kernel(page, "w.traffic") == "(50.0, 21.5, 5.0)"


def test_showing_and_rescaling_change_no_number(lab, page):
    show(lab, page, "[12.3456, 0.004, 1234.5678], 1300.123")
    harness.ask_kernel(page, "[setattr(w, 'kappa', k) for k in (7.77, 1e5 / 3, 1299.987)]")
    expect(page.get_by_label("Servers κ")).to_have_value("1299.987")
    page.wait_for_timeout(500)
    state = harness.ask_kernel(page, "w.traffic, w.kappa, w.max_blocking")
    assert state == "((12.3456, 0.004, 1234.5678), 1299.987, None)"


@pytest.mark.parametrize("width", [1366, 480])
def test_25_groups_fit_the_window(lab, page, width):
    page.set_viewport_size({"width": width, "height": 768})
    show(lab, page, "[100 * 0.85**i for i in range(25)], 720, current_servers=[28] * 25")
    widget = page.locator(".erlang-widget")
    assert widget.evaluate("box => box.scrollWidth <= box.clientWidth + 1")
    if width > 1000:
        for part in (".erlang-kappa", ".erlang-frontier", ".erlang-cap", ".erlang-says"):
            expect(page.locator(part).first).to_be_in_viewport(ratio=1)


def test_upload_select_and_download(example_page):
    page = example_page
    page.get_by_role("button", name="Open a table").click()
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload a table").click()
    chooser.value.set_files(
        {"name": "t.csv", "mimeType": "text/csv", "buffer": TABLE.encode("cp1252")}
    )
    expect(says(page)).to_contain_text(f"({ODD_NAME})")
    expect(page.locator(".erlang-says b, .erlang-says mjx-container")).to_have_count(0)

    page.get_by_label("Whole servers").check()
    problem = UPLOADED.replace(integer=True)
    point = problem.frontier()[3]
    expect(page.locator(".erlang-says").last).to_contain_text("of the 5 points")
    page.wait_for_timeout(300)
    click_point(page, 3)
    expect(says(page)).to_contain_text(f"to {100 * point.worst_blocking:.3g}%.")

    page.get_by_role("button", name="Download").click()
    plan = download(page, page.get_by_role("link", name="Plan (CSV)"))
    assert read_problem(io.BytesIO(plan)) == problem
    assert [line.split(b",")[2] for line in plan.splitlines()[1:]] == [b"51", b"22", b"7"]
    assert len(download(page, page.get_by_role("link", name="Frontier (CSV)")).splitlines()) == 6
    image = imread(io.BytesIO(download(page, page.get_by_role("button", name="Plot (PNG)"))))
    orange = np.abs(image[..., :3] - np.array([230, 159, 0]) / 255).max(axis=2) < 0.02
    assert orange.sum() > 300
