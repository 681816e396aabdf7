//! GS1 Data Matrix labels as PDF, SVG, PNG and ZPL.
