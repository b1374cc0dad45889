"""Slider to paint in JupyterLab: FrontierWidget with 25 groups, against a bare slider and line.

A move is one arrow key on the slider. Its time runs until the frame is painted that holds the last
change to the widget's page, so the bar charts and the sentence count as well as the frontier.
"""

import random
import statistics
import tempfile
from pathlib import Path

from tests.browser import harness

_BARE = """
import bqplot, ipywidgets, numpy as np
x = np.linspace(0, 1, 100)
scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
line = bqplot.Lines(x=x, y=x**2, scales=scales)
axes = [bqplot.Axis(scale=scales["x"]), bqplot.Axis(scale=scales["y"], orientation="vertical")]
slider = ipywidgets.FloatSlider(2, min=1, max=9, step=0.125)
slider.observe(lambda change: setattr(line, "y", x**change.new), "value")
figure = bqplot.Figure(marks=[line], axes=axes, layout={"height": "300px"})
ipywidgets.VBox([slider, figure]).add_class("bare")
"""
_WIDGET = """
from erlang_widgets import FrontierWidget
traffic = np.geomspace(100, 2, 25)
FrontierWidget(traffic, 1.1 * traffic.sum())
"""
_MOVE = """([box, handle, key, delay]) => new Promise(done => setTimeout(() => {
    const root = document.querySelector(box), line = root.querySelector('path.line');
    const before = line.getAttribute('d');
    let painted, quiet;
    const observer = new MutationObserver(() => {
        clearTimeout(quiet);
        requestAnimationFrame(() => {
            const afterPaint = new MessageChannel();
            afterPaint.port1.onmessage = () => { painted = performance.now(); };
            afterPaint.port2.postMessage(0);
        });
        if (line.getAttribute('d') !== before)
            quiet = setTimeout(() => { observer.disconnect(); done(painted - start); }, 250);
    });
    observer.observe(root, {subtree: true, attributes: true, childList: true, characterData: true});
    const start = performance.now();
    root.querySelector(handle).dispatchEvent(new KeyboardEvent('keydown', {key}));
}, delay))"""
_SLIDERS = {".bare": ".noUi-handle", ".erlang-widget": ".erlang-kappa .noUi-handle"}
_KEYS = (["ArrowRight"] * 10 + ["ArrowLeft"] * 10) * 3
_WARM_UP = 10


def measure():
    if not harness.CHROMIUM:
        raise SystemExit("The slider benchmark needs Chromium on the PATH.")
    times = {box: [] for box in _SLIDERS}
    delays = random.Random(0)  # so that moves start anywhere within a frame
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.jupyter_lab(Path(folder)) as lab,
        harness.chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": 1366, "height": 1600})
        lab.run_cells(page, _BARE.strip(), _WIDGET.strip())
        page.wait_for_selector(".erlang-widget rect.bar")
        page.wait_for_timeout(2000)
        for key in _KEYS:
            for box, handle in _SLIDERS.items():
                times[box].append(page.evaluate(_MOVE, [box, handle, key, delays.uniform(0, 17)]))
    bare, widget = (statistics.median(values[_WARM_UP:]) for values in times.values())
    yield (
        f"Slider to paint, times a bare slider and line ({widget:.0f} ms, {bare:.0f} ms)",
        widget / bare,
        2,
    )
