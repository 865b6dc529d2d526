def test_a_long_message_wraps_onto_more_lines(user, window):
    model = user.model
    wrong = model.events[1].replace(changes="Q = " + "long_" * 12 + "ab")
    window.document.edit("Edit", model.replace(events=(model.events[0], wrong, *model.events[2:])))
    user.show_dock("Problems")
    view = user.find("problems.list")
    message, line = view.model().index(0, 1), view.fontMetrics().height()
    assert view.fontMetrics().horizontalAdvance(message.data()) > view.columnWidth(1)
    user.qtbot.waitUntil(lambda: view.visualRect(message).height() >= 2 * line)
