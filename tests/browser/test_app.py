"""`erlang-widgets app` in a browser."""

from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.test_slow_start import NO_TIME


def test_a_slow_reload_keeps_the_work_and_a_stopped_app_says_so(page, tmp_path):
    with harness.app(tmp_path) as address:
        page.goto(address)
        kappa = page.get_by_role("textbox", name="Servers κ")
        curve = page.locator(".erlang-frontier path.line").first
        before = curve.get_attribute("d")
        harness.type_in(kappa, "93")
        expect(curve).not_to_have_attribute("d", before)
        assert "token" not in page.url
        page.add_init_script(NO_TIME)
        page.reload()
        expect(kappa).to_have_value("93", timeout=harness.PATIENCE)
        page.get_by_role("button", name="Undo").click()
        expect(kappa).to_have_value("80")
    assert "403" not in (tmp_path / "server.log").read_text().split()
    expect(page.get_by_text("The app has stopped")).to_be_visible()
