"""Exercises, explorers and progress in Firefox, from a disk, where it gives each file a storage of its own.

It needs Firefox and geckodriver on PATH.
"""

import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import tslab as ts


@pytest.fixture
def firefox():
    program, driver = shutil.which("firefox-esr") or shutil.which("firefox"), shutil.which("geckodriver")
    if not (program and driver):
        pytest.fail("Put Firefox and geckodriver on PATH, or leave this test out with -k 'not firefox'.")
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("-headless")
    options.set_preference("network.dns.disabled", True)
    options.set_preference("network.proxy.type", 0)
    options.set_preference("ui.prefersReducedMotion", 1)
    options.set_preference("security.fileuri.strict_origin_policy", True)  # As readers have it. The driver does not.
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as running:
        running.set_window_size(1280, 900)
        yield running


def test_a_student_drags_answers_and_revises_in_firefox(firefox, book_folder):
    def wait(condition):
        return WebDriverWait(firefox, 90).until(lambda _: condition())

    def find(selector):
        found = wait(lambda: firefox.find_element(By.CSS_SELECTOR, selector))
        firefox.execute_script("arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", found)
        return found

    def sees(selector, words):
        wait(
            lambda: (
                words
                in firefox.execute_script("return document.querySelector(arguments[0])?.textContent ?? ''", selector)
            )
        )

    def visit(name):
        firefox.get((book_folder / "book" / f"{name}.html").as_uri())
        firefox.execute_script("return Promise.all([MathJax.startup.promise, tslabPractice.cards.ready]).then(() => 0)")

    visit("arma/06_autoregressions")
    slider = find("tslab-explorer input[type=range]")
    drawing = find("tslab-explorer .tslab-picture")
    for move in (
        lambda: slider.send_keys(Keys.LEFT, Keys.LEFT),
        lambda: ActionChains(firefox).drag_and_drop_by_offset(find("tslab-explorer .tslab-handle"), -30, 15).perform(),
    ):
        before = drawing.get_attribute("innerHTML"), slider.get_attribute("value")
        move()
        wait(lambda before=before: drawing.get_attribute("innerHTML") != before[0])
        assert slider.get_attribute("value") != before[1]

    visit("arma/05_moving_averages")
    number, formula = "[data-name=ma1_autocorrelation]", "[data-name=ma2_autocorrelation_formula]"
    proof = ts.exercises.load("ma1_correlation_bound_proof")
    find(f"{number} .tslab-deal").click()
    sees(number, "Version 2 of")
    find(f"{number} input").send_keys("9,5", Keys.ENTER)
    sees(f"{number} [role=status]", "Read as 9.5.")
    find(f"{formula} input").send_keys("θ1(1+θ2)/(1+θ1²+θ2²)", Keys.ENTER)
    sees(f"{formula} [role=status]", "Right.")
    for button in (*(f"[aria-label='Add step {letter}']" for letter in proof.answer), "[type=submit]"):
        find(f"[data-name={proof.name}] {button}").click()
    sees(f"[data-name={proof.name}] [role=status]", "Right.")
    firefox.execute_script("return tslabPractice.store.read()")

    visit("progress")
    sees(".tslab-chapters", "right, 1 to go back to")
    sees("#tslab-progress", "You have 2 right")
    find("button.tslab-primary").click()
    assert find(f"#tslab-progress {number} input").get_attribute("value") == ""
