from prospects.store.report import Coverage, ImportReport, Loaded, Skipped


def many_files(**options):
    loaded = [
        Loaded(
            f"/data/{number}.csv",
            number,
            "reader",
            {"observations": 100},
            (f"dropped {number} values", *(["read as Latin-1"] if number == 7 else [])),
            Coverage((number,), ("tfr",), (1950 + number, 2000.5)),
        )
        for number in range(1, 13)
    ]
    skipped = [Skipped(f"/old/{n}.csv", f"already imported as load {n}") for n in range(11)]
    return ImportReport(loaded, [*skipped, Skipped("/old/.notes", "hidden")], **options)


def test_many_files_are_summed_up_and_no_kind_of_note_is_lost():
    assert str(many_files()).splitlines()[:5] == [
        "read 12 files in /data: 1,200 observations",
        "    1.csv: dropped 1 values (11 more like it)",
        "    7.csv: read as Latin-1",
        "skipped /old/0.csv: already imported as load 0 (10 more like it)",
        "skipped /old/.notes: hidden",
    ]


def test_the_full_report_names_every_file():
    text = many_files().text(in_full=True)
    assert (text.count("read /data/"), text.count("skipped /old/")) == (12, 12)


def test_a_preview_pools_what_the_files_cover():
    assert str(many_files(is_dry_run=True)).splitlines()[1:4] == [
        "    locations: 1, 2, 3, 4, 5, 6 and 6 more",
        "    indicators: tfr",
        "    dates: 1951 to 2000.5",
    ]
