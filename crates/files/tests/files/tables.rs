use std::io::Cursor;

use files::{Error, Lines, PositionColumns, Table};
use proptest::prelude::*;

fn table(text: &str) -> Result<Table, Error> {
    Table::new(
        Lines::new(Cursor::new(text.to_owned()), None)?,
        "lat and lon",
        PositionColumns::are_in,
    )
}

/// Each row as its name and position, or its error.
fn read(text: &str) -> Result<Vec<String>, Error> {
    let mut table = table(text)?;
    let positions = PositionColumns::find(table.header())?.unwrap();
    let name = table.header().find(&["name"])?.unwrap();
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push(match row.check().and_then(|()| positions.read(&row)) {
            Ok(at) => format!(
                "{} {}",
                row.text(&name).unwrap_or("-"),
                at.map_or("-".into(), |at| at.to_string())
            ),
            Err(error) => error.to_string(),
        });
    }
    Ok(rows)
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    for text in [
        "name,lat,lon\nDewey,30.19,-90.12\n",
        "LON;Name;Lat\n-90,12;Dewey;30,19",
        "name\tLatitude (deg)\tLONGITUDE\t\nDewey\t30.19\t\u{2212}90.12\t\n\t\t\t\n",
        "name|lat|lng\nDewey|3.019e1|-90.12\n",
        "name   lat    lon\nDewey  30.19  -90.12\n",
        "\"name\", \"lat\", \"long\"\n\"Dewey\", \"30,19\", \"-90,12\"\n",
        "sep=;\nWrecks by lat and lon, 1998\n\nExported;today\nname;lat;lon\n\n  \nDewey;30.19;-90.12\n;;\n",
        "```csv\nname,lat,lon\n# a remark\nname,lat,lon\n Dewey\0,30.19 ,-90.12\n```\n",
        "name,lat,lon\nDewey,30° 11.4' N,W 90 07 12\n",
        "name,lat,N/S,lon,E/W\nDewey,3011.400,N,09007.200,W\n",
        "name,Latitude (°N),Longitude (°W)\nDewey,30.19,90.12\n",
    ] {
        assert_eq!(read(text).unwrap(), ["Dewey 30.19000,-90.12000"], "{text:?}");
    }
}

#[test]
fn a_bad_row_is_named_by_its_line_and_the_rest_go_on() {
    let rows =
        read("name,lat,lon\r\n\r\n\"two\r\nlines\",1,2\r\nb,north,2\r\nc,1,5,2,5\r\nd,1\r\ne,3,4")
            .unwrap();
    assert_eq!(rows[0], "two\nlines 1.00000,2.00000");
    assert!(rows[1].starts_with("line 5: lat \"north\" is not in degrees"), "{rows:?}");
    assert!(rows[2].starts_with("line 6: 5 cells under 3 columns"));
    assert!(rows[3].starts_with("line 7: lon \"\""));
    assert_eq!(rows[4], "e 3.00000,4.00000");
}

#[test]
fn a_stray_quotation_mark_costs_one_row() {
    let rows =
        read("name,lat,lon\n\"a,1,2\nb,1,2\n\"c, \"\"the\"\" 2nd\",1,2\n12\" pipe,1,2\n").unwrap();
    assert_eq!(rows[0], "line 2: a quotation mark is never closed");
    assert_eq!(
        rows[1..],
        ["b", "c, \"the\" 2nd", "12\" pipe"].map(|name| format!("{name} 1.00000,2.00000"))
    );
}

#[test]
fn a_table_that_cannot_be_read_safely_says_why() {
    for (text, cause) in [
        (" \n\n", "the file is empty"),
        (
            "name,north,east\n",
            "no header row that names lat and lon; the file starts \"name,north,east\"",
        ),
        ("name,lat,LAT,lon\n", "column \"LAT\" appears twice"),
        ("name,lat_deg,lat_min,lon_deg,lon_min\n", "must be joined to its degrees"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn messages_cannot_drive_a_terminal() {
    let rows = read(&format!("name,lat,lon\na,\x1b[2J{},2\n", "9".repeat(5000))).unwrap();
    assert!(!rows[0].contains('\x1b') && rows[0].len() < 200);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_quoted_cell_comes_back_as_it_was(cell in "[a-zé\",; \n]{0,12}") {
        let mut table = table(&format!("name,lat,lon\n\"{}\",1,2\n", cell.replace('"', "\"\""))).unwrap();
        let name = table.header().columns()[0].clone();
        prop_assert_eq!(table.next_row().unwrap().unwrap().verbatim(&name), cell);
        prop_assert!(table.next_row().unwrap().is_none());
    }

    #[test]
    fn no_text_gives_more_rows_than_lines(body in "[0-9NW°'\",;. \n#é-]{0,60}") {
        let rows = read(&format!("name,lat,lon\n{body}")).unwrap();
        prop_assert!(rows.len() <= body.lines().count());
    }
}
