"""Setting up an FMU on the Model page."""

from support.fmus import tank_fmu


def choose_fmu(user, path, raw):
    path.write_bytes(raw)
    user.click(user.window.start.new_button)
    page = user.window.model
    user.choose(page.kind, "An FMU")
    with user.answering(path):
        user.click(page.fmu.choose)
    return page


def listed(table):
    return {table.item(row, 0).text(): table.item(row, 2).text() for row in range(table.rowCount())}


def assign(user, tab, name):
    user.type(tab.search, name)
    choice = tab.variables.cellWidget(list(listed(tab.variables)).index(name), 3)
    choice.setCurrentText("A new input")
    choice.activated.emit(choice.currentIndex())


def test_states_elements_and_discrete_variables_are_set_and_read(user, tmp_path):
    page = choose_fmu(user, tmp_path / "tank.fmu", tank_fmu(3))
    offered = listed(page.fmu.variables)
    assert offered["open"] == "0 or 1" and offered["k"] == "Float64 from 0 up to 50"
    assert offered["valve"] == "1 (gate), 2 (ball), 5 (needle)"
    assert not offered.keys() & {"rate", "guess", "label", "grid", "columns"}
    assert page.fmu.fields["time_step"].placeholderText() == "0.01, the FMU's own"
    for name in ("tank.level", "grid[2,1]", "open"):
        assign(user, page.fmu, name)

    def set_means(draft):
        for own, mean in zip(draft["inputs"], (10, 9, 1), strict=True):
            own.update(mean=mean, std=0.01)

    user.window.document.edit("set", set_means)
    page.show_tab(page.outputs)
    for name in ("tank.level", "grid[2,1]", "valve"):
        user.click(page.outputs.add)
        user.choose(page.outputs.offered, name)
    once = page.trial.once
    user.click(once.start)
    user.qtbot.waitUntil(lambda: not once.worker.busy, timeout=60_000)
    answer = once.answer.text()
    assert "tank.level = 3.66" in answer and "grid[2,1] = 9" in answer and "valve = 1" in answer


def test_a_variable_beyond_those_listed_is_found_by_name(user, tmp_path):
    def lengthen(text):
        return text.replace('Dimension start="2"', 'Dimension start="900"').replace(
            " 2 3 4 5 6", ""
        )

    tab = choose_fmu(user, tmp_path / "tank.fmu", tank_fmu(3, edit=lengthen)).fmu
    assert "Only the first 500" in tab.note.text()
    assign(user, tab, "grid[900,3]")
    assert user.draft["model"]["variables"] == {"grid_900_3": "grid[900,3]"}
