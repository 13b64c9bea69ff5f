import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QLineEdit

from engine.data.examples import load_example
from engine.data.panel import Inclusion
from engine.storage import library
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.data.match_dialog import MatchDialog
from lifegui.tabs.data.tab import DataTab

CODES = (4, 8, 12, 24, 32, 36, 40, 50, 56, 68, 76, 100)


def world(start=70):
    rows = (
        f"{code}\t{start + i}\t{start + i + 1}\t{start + i + 2}" for i, code in enumerate(CODES)
    )
    return "\n".join(["country_code\t2005-2010\t2010-2015\t2015-2020", *rows])


def own(name="Sweden", years=range(1990, 2021)):
    rows = (
        f"{name}\t{year}\t{80 + (year - 1990) / 10:.1f}\t{75 + (year - 1990) / 10:.1f}"
        for year in years
    )
    return "\n".join(["Country\tYear\tFemale life expectancy\tMale life expectancy", *rows])


@pytest.fixture
def tab(state, show):
    state.set_panel(load_example())
    return show(DataTab(state))


@pytest.fixture
def user(tab, qtbot, dialogs, settle, tmp_path):
    class User:
        def click(self, control):
            assert control.isEnabled() and control.isVisible()
            qtbot.mouseClick(control, Qt.MouseButton.LeftButton)
            settle()

        def choose(self, box, value):
            box.set_value(value)
            box.activated.emit(box.currentIndex())
            settle()

        def click_row(self, view, row, column=0):
            index = view.model().index(row, column)
            view.scrollTo(index)
            qtbot.mouseClick(
                view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center()
            )

        def type_into(self, view, row, column, text):
            self.click_row(view, row, column)
            view.edit(view.currentIndex())
            editor = next(line for line in view.findChildren(QLineEdit) if line.isVisible())
            editor.setText(text)
            qtbot.keyClick(editor, Qt.Key.Key_Return)
            qtbot.wait(10)
            settle()

        def dialog(self, kind):
            return next((each for each in tab.findChildren(kind) if each.isVisible()), None)

        def write(self, files):
            for name, text in files.items():
                (tmp_path / name).write_text(text)
            return [tmp_path / name for name in files]

        def open(self, files):
            dialogs.will_choose(*self.write(files))
            self.click(tab.toolbar.open_button)
            return self.dialog(ImportDialog)

        def menu(self, text):
            tab.opener.library.fill()
            next(a for a in tab.opener.library.actions() if a.text().startswith(text)).trigger()
            settle()

    return User()


def test_the_example_is_shown_with_its_caveats(tab, state, qtbot):
    assert "2020 is a pandemic year" in tab.advice.notes.text()
    qtbot.keyClicks(tab.locations.search, "swed\r")
    figure = tab.views.series.figure
    assert (figure.title, state.location) == ("Sweden", "752")
    np.testing.assert_array_equal(
        figure.layers[1].y, state.panel.values["female"][state.panel.row("752")]
    )
    tab.views.setCurrentIndex(1)
    assert [layer.label for layer in tab.views.gains.figure.layers[2:]] == [
        "Sweden",
        "Smooth (robust local regression)",
    ]


def test_without_data_it_says_what_to_do(state, show):
    assert show(DataTab(state)).empty.isVisible()


def test_several_locations_are_left_out_and_that_is_undone(tab, state, user, qtbot):
    before = state.panel
    qtbot.keyClicks(tab.locations.search, "guinea")
    tab.locations.tree.selectAll()
    user.choose(tab.locations.use, Inclusion.LEAVE_OUT)
    pairs = zip(state.panel.locations, state.panel.inclusions, strict=True)
    assert {place.code for place, kind in pairs if kind == Inclusion.LEAVE_OUT} == {
        226,
        324,
        598,
        624,
    }
    assert tab.locations.counts.text().endswith("4 left out")
    state.undo()
    assert state.panel is before


def test_a_value_is_corrected_refused_undone_and_redone(tab, state, user, dialogs):
    tab.views.setCurrentIndex(2)
    before, row = state.panel, state.panel.row("4")
    user.type_into(tab.views.table.view, 0, 1, "33,5")
    assert state.panel.values["female"][row, 1] == 33.5
    user.type_into(tab.views.table.view, 0, 1, "335")
    assert "cannot be a life expectancy" in dialogs.take_message()
    state.undo()
    assert state.panel is before
    state.redo()
    assert "Afghanistan, females, 1960" in state.panel.notes[-1]


def test_a_finding_leads_to_its_series(tab, state, user):
    tab.views.show_check()
    user.choose(tab.views.topics, "Jumps")
    user.click_row(tab.views.findings, 0)
    assert (
        tab.views.findings.item(0)
        .text()
        .startswith(f"Check: {tab.views.finding_chart.figure.title} (")
    )
    assert state.location == tab.views.findings.findings[0].location


def test_two_files_are_opened_and_kept_for_the_next_start(tab, state, user):
    dialog = user.open({"e0F.txt": world(), "e0M.txt": world(65)})
    assert "12 locations · females and males" in dialog.preview.summary.text()
    user.click(dialog.use_button)
    assert state.panel.values["male"][0].tolist() == [65, 66, 67]
    user.menu("World, Gapminder")
    assert state.panel.sexes == ("both",)
    user.menu("e0F.txt and e0M.txt")
    assert state.panel.values["female"][0].tolist() == [70, 71, 72]


def test_a_question_must_be_answered_and_guesses_can_be_changed(tab, state, user, qtbot, settle):
    dialog = user.open({"mine.txt": world()})
    assert "does not state the sex" in dialog.question.text() and not dialog.use_button.isEnabled()
    user.click(dialog.question.buttons[1])
    assert dialog.loaded.panel.sexes == ("male",)
    user.choose(dialog.guesses.boxes["sex"], "female")
    qtbot.keyClicks(dialog.guesses.lines["last_observed"], "2013\r")
    settle()
    user.click_row(dialog.preview.raw_view, 1, 1)
    user.choose(dialog.preview.cell_bar.role, type(dialog.preview.cell_bar.role.value()).IGNORED)
    user.click(dialog.use_button)
    assert (state.panel.sexes, state.panel.timeline.labels) == (("female",), ["2010-2015"])


def test_a_bad_cell_is_shown_and_corrected_without_touching_the_file(tab, user, tmp_path):
    text = world().replace("\t73\t74\t75", "\t73\t740\t75")
    dialog = user.open({"e0F.txt": text})
    cell = dialog.preview.raw_view.currentIndex()
    assert (cell.row(), cell.column()) == (4, 2) and not dialog.use_button.isEnabled()
    user.type_into(dialog.preview.raw_view, 4, 2, "74")
    assert dialog.loaded.panel.values["female"][3, 1] == 74
    user.click(dialog.history.undo_button)
    assert dialog.loaded is None
    user.click(dialog.skip_button)
    assert np.isnan(dialog.loaded.panel.values["female"][3, 1])
    assert (tmp_path / "e0F.txt").read_text() == text


def test_a_match_by_hand_is_remembered(tab, user):
    dialog = user.open({"a.tsv": own("Swedn")})
    user.click(dialog.match_button)
    matching = user.dialog(MatchDialog)
    user.click(matching.match_button)
    user.click(matching.buttons.buttons()[0])
    assert dialog.loaded.panel.locations[0].code == 752
    user.click(dialog.cancel_button)
    assert user.open({"b.tsv": own("SWEDN")}).loaded.panel.locations[0].code == 752


def test_a_file_that_cannot_be_opened_changes_nothing(tab, state, user, dialogs):
    before = state.panel
    assert user.open({"paper.csv": "%PDF-1.4"}) is None
    assert "a PDF document" in dialogs.take_message() and state.panel is before


def test_dropped_deaths_get_their_exposures_and_reach_my_country(
    tab, state, user, dialogs, qtbot, settle
):
    def table(heading, value):
        return "\n".join(
            [f"Sweden\nYear,Sex,Age,{heading}", *(f"2000,F,{age},{value}" for age in range(90))]
        )

    deaths, exposures = user.write({"d.csv": table("Deaths", 40), "e.csv": table("Exposure", 2000)})
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(deaths)])
    tab.dropEvent(
        QDropEvent(
            QPointF(),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    qtbot.waitUntil(lambda: user.dialog(ImportDialog) is not None)
    settle()
    dialog = user.dialog(ImportDialog)
    assert "deaths and exposures together" in dialog.question.text()
    dialogs.will_choose(exposures)
    user.click(dialog.add_button)
    world = state.panel
    with qtbot.waitSignal(state.tab_requested) as request:
        user.click(dialog.use_button)
    (own,) = state.own_series
    assert own.rates[0].rates[5, 0] == 0.02 and state.panel is world
    assert own.by_sex["female"].value[0] == pytest.approx(50, abs=0.1)
    assert request.args == ["country"]


def test_the_library_is_saved_and_opened_elsewhere(tab, user, dialogs, tmp_path, monkeypatch):
    library.keep(library.DataSet("UN", load_example()))
    path = tmp_path / f"all{library.SUFFIX}"
    dialogs.will_choose(path)
    user.menu("Save the library")
    monkeypatch.setenv("LIFEGUI_HOME", str(tmp_path / "elsewhere"))
    dialogs.will_choose(path)
    user.menu("Open a library file")
    assert "Added to the library: UN" in dialogs.take_message()
    assert [entry.name for entry in library.entries()[0]] == ["UN"]


def test_the_un_download_is_named_and_a_template_saved(tab, user, dialogs, tmp_path):
    dialogs.will_click("Copy the address")
    user.click(tab.toolbar.un_button)
    assert "WPP2024_Demographic_Indicators_Medium.csv.gz" in dialogs.questions[0]
    assert QGuiApplication.clipboard().text() in dialogs.questions[0]
    dialogs.will_choose(tmp_path / "t.xlsx")
    user.click(tab.toolbar.template_button)
    assert (tmp_path / "t.xlsx").read_bytes().startswith(b"PK")


def test_the_last_observed_period_is_named_whole(user):
    dialog = user.open({"e0F.txt": world()})
    assert dialog.guesses.lines["last_observed"].placeholderText() == "2015-2020 (found)"


def test_an_old_search_does_not_hide_a_location_picked_elsewhere(tab, state, qtbot):
    qtbot.keyClicks(tab.locations.search, "brazil")
    state.set_location("620")
    assert tab.locations.selected() == ["620"]
