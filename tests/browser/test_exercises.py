"""A student works on a sheet in JupyterLab."""

from playwright.sync_api import expect

from erlang_widgets.cli import main


def type_and_run(page, cell, code):
    cell.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(code)
    page.keyboard.press("Shift+Enter")  # the answer
    page.keyboard.press("Shift+Enter")  # its check


def test_a_blank_a_wrong_and_a_right_answer(lab, page):
    main(["exercises", str(lab.folder / "sheets")])
    lab.run_notebook(page, "sheets/01_blocking_function.ipynb")
    page.locator(".erlang-widget path.line").first.wait_for(state="attached")
    answer, check = (page.locator(".jp-CodeCell").nth(index) for index in (3, 4))
    expect(answer.locator(".jp-OutputArea-output")).to_have_text(
        "Not attempted: replace the line `raise NotImplementedError()` with your answer."
    )

    verdict = check.locator(".jp-OutputArea-output")
    type_and_run(page, answer, "offered = 280 * 200 / 60")
    expect(verdict).to_contain_text("an hour has 3,600 seconds")
    expect(verdict).not_to_contain_text("Traceback")
    type_and_run(page, answer, "offered = 15.56")
    expect(verdict).to_contain_text("✓ offered is right")
