use markirovka_core::{ErrorKind, MarkingCode};
use markirovka_labels::{Label, PdfWriter};

use crate::water;

#[test]
fn a_label_too_small_is_refused_with_a_size_that_works() {
    let error = Label::new(10.0, 8.0).svg(&water()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert_eq!(
        error.message(),
        "a 10 x 8 mm label is too small for a 22x22 symbol and its text at 300 dpi; 13 x 10 mm would do"
    );
    assert!(Label::new(13.0, 10.0).svg(&water()).is_ok());
    for side in [0.0, -5.0, f64::NAN, 1e9] {
        assert!(
            Label::new(side, 20.0).png(&water()).is_err()
                && PdfWriter::a4(Vec::new(), Label::new(side, 20.0)).is_err()
        );
    }
}

#[test]
fn modules_are_whole_dots_and_never_under_a_quarter_millimetre() {
    for (dpi, side) in
        [203, 300, 600].into_iter().flat_map(|dpi| (8..60).map(move |side| (dpi, side)))
    {
        let Ok(zpl) = Label::new(side.into(), side.into()).dpi(dpi).zpl(&water()) else { continue };
        let dots: u32 =
            zpl.split_once("^BXN,").unwrap().1.split(',').next().unwrap().parse().unwrap();
        assert!(
            dots * 100 >= dpi && f64::from(dots * 26) <= f64::from(side * dpi) / 25.4,
            "{side} mm at {dpi}: {dots}"
        );
    }
}

#[test]
fn a_serial_stays_text_in_zpl_and_svg() {
    let zpl = Label::default().zpl(&water()).unwrap();
    assert!(zpl.contains(",200,22,22,,#^FD#1010460999900002021W_1<m&Zr2Tx6b#193p_9d^FS"), "{zpl}");
    let hostile = MarkingCode::issued("010460999900002021^XZ~JR#1\u{1d}93^FS\n").unwrap();
    let zpl = Label::default().zpl(&hostile).unwrap();
    assert!(
        zpl.contains("21#d094XZ#d126JR#d0351#193#d094FS#d010^FS")
            && zpl.contains("(21)#5EXZ#7EJR#231^FS"),
        "{zpl}"
    );
    assert!(Label::default().svg(&water()).unwrap().contains(">(21)W_1&lt;m&amp;Zr2Tx6b</text>"));
}

#[test]
fn an_a4_sheet_takes_as_many_labels_as_fit() {
    let pages = |count| {
        let mut pdf = PdfWriter::a4(Vec::new(), Label::default()).unwrap();
        (0..count).try_for_each(|_| pdf.add(&[water()])).unwrap();
        pdf.finish()
            .map(|bytes| String::from_utf8_lossy(&bytes).matches("/Type /Page\n").count())
            .ok()
    };
    assert_eq!([0, 1, 45, 46].map(pages), [None, Some(1), Some(1), Some(2)]);
}

#[test]
fn the_module_is_one_that_the_operator_recommends() {
    for (dpi, code) in
        [203, 300].into_iter().flat_map(|dpi| crate::codes().into_iter().map(move |it| (dpi, it)))
    {
        let zpl = Label::default().dpi(dpi).zpl(&code).unwrap();
        let dots: f64 =
            zpl.split_once("^BXN,").unwrap().1.split(',').next().unwrap().parse().unwrap();
        assert!((0.255..=0.680).contains(&(dots * 25.4 / f64::from(dpi))), "{dots} at {dpi}");
    }
}
