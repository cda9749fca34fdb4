use kurbo::{BezPath, PathEl, Shape};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use punchcut_model::{Point, PointKind};

use super::*;
use crate::segment::tests::contour;

fn outline(texts: &[&str]) -> Vec<Contour> {
    texts.iter().map(|text| contour(text)).collect()
}

fn union(texts: &[&str]) -> Option<Vec<Contour>> {
    remove_overlaps(&outline(texts), Direction::CounterClockwise).unwrap()
}

const SQUARE: &str = "L0,0 L10,0 L10,10 L0,10";

#[test]
fn crossing_squares_become_one_contour_with_the_first_start() {
    let merged = "L0,0 L10,0 L10,5 L15,5 L15,15 L5,15 L5,10 L0,10";
    assert_eq!(union(&[SQUARE, "L5,5 L15,5 L15,15 L5,15"]), Some(outline(&[merged])));
}

#[test]
fn a_shared_edge_a_copy_and_a_buried_contour_vanish() {
    let wide = outline(&["L0,0 L20,0 L20,10 L0,10"]);
    assert_eq!(union(&[SQUARE, "L10,0 L20,0 L20,10 L10,10"]), Some(wide));
    assert_eq!(union(&[SQUARE, SQUARE]), Some(outline(&[SQUARE])));
    assert_eq!(union(&[SQUARE, "L2,2 L4,2 L2,4"]), Some(outline(&[SQUARE])));
}

#[test]
fn counters_touching_points_and_open_contours_are_left_alone() {
    assert_eq!(union(&[SQUARE, "L2,2 L2,4 L4,2", "M-5,5 L20,5"]), None);
    assert_eq!(union(&[SQUARE, "L10,10 L20,10 L20,20"]), None);
    assert_eq!(union(&[SQUARE, "L10,5 L20,0 L20,9"]), None);
}

#[test]
fn a_bow_tie_of_no_signed_area_keeps_both_halves() {
    let halves = union(&["L0,0 L10,10 L10,0 L0,10"]).unwrap();
    let areas: Vec<_> = halves.iter().map(|half| to_path([half]).area()).collect();
    assert_eq!(areas, [25.0, 25.0]);
}

#[test]
fn direction_is_corrected_only_on_request() {
    let clockwise = outline(&["L0,0 L0,10 L10,10 L10,0"]);
    assert_eq!(remove_overlaps(&clockwise, Direction::AsDrawn), Ok(None));
    assert_eq!(
        remove_overlaps(&clockwise, Direction::CounterClockwise),
        Ok(Some(outline(&[SQUARE])))
    );
}

#[test]
fn quadratic_curves_stay_quadratic_with_their_implied_points() {
    let merged = union(&["o0,0 o40,0 o40,40 o0,40", "L30,18 L60,18 L60,22 L30,22"]).unwrap();
    let count = |kind| merged[0].points.iter().filter(|point| point.kind == kind).count();
    assert_eq!((merged.len(), count(PointKind::OffCurve), count(PointKind::Curve)), (1, 4, 0));
    assert_eq!(count(PointKind::QCurve), 3);
}

#[test]
fn an_outline_out_of_range_is_refused() {
    for text in ["L0,0 L1e30,0 L0,9", "L0,0 LNaN,0 L0,9"] {
        assert!(remove_overlaps(&outline(&[text]), Direction::AsDrawn).is_err());
    }
}

#[test]
fn thousands_of_dots_are_done_and_thousands_of_copies_are_given_up() {
    let square = |index: u32| {
        let place = (f64::from(index % 60 * 20), f64::from(index / 60 * 20));
        crate::placed(&contour(SQUARE), kurbo::Affine::translate(place))
    };
    assert_eq!(
        remove_overlaps(&(0..3600).map(square).collect::<Vec<_>>(), Direction::AsDrawn),
        Ok(None)
    );
    let fault = remove_overlaps(&vec![square(0); 2000], Direction::AsDrawn).unwrap_err();
    assert!(fault.to_string().contains("too intricate"));
}

/// The winding number at the centre of each pixel of a grid over the test drawings.
fn rasterise(path: &BezPath) -> Vec<i32> {
    let mut polygon = Vec::<PathEl>::new();
    kurbo::flatten(path, 0.002, |element| polygon.push(element));
    let mut pixels = vec![0; 64 * 64];
    for line in kurbo::segments(polygon).filter_map(|segment| segment.as_line()) {
        for (row, pixels) in pixels.chunks_mut(64).enumerate() {
            let y = row as f64 * 10.0 - 17.3719;
            if (line.p0.y > y) != (line.p1.y > y) {
                let x =
                    line.p0.x + (line.p1.x - line.p0.x) * (y - line.p0.y) / (line.p1.y - line.p0.y);
                let left = ((x + 14.1283) / 10.0).ceil().clamp(0.0, 64.0) as usize;
                pixels[..left].iter_mut().for_each(|w| *w += if line.p1.y > y { 1 } else { -1 });
            }
        }
    }
    pixels
}

/// Contours on a coarse grid, where shared edges and touching points abound, each moved by
/// nothing, by about the tolerance, or by a visible fraction.
fn drawings() -> impl Strategy<Value = Vec<Contour>> {
    let segment = (0..3usize, prop::array::uniform3((0..7u8, 0..7u8)));
    let shift = prop::sample::select(vec![0.0, 0.0, 0.0, 1e-7, 0.004, 0.011, 0.3, 13.7]);
    let contour = (prop::collection::vec(segment, 2..6), shift).prop_map(|(segments, shift)| {
        let mut points = Vec::new();
        for (controls, spots) in segments {
            let kind = [PointKind::Line, PointKind::QCurve, PointKind::Curve][controls];
            for (index, (x, y)) in spots.into_iter().enumerate().take(controls + 1) {
                let kind = if index == controls { kind } else { PointKind::OffCurve };
                points.push(Point::new(
                    f64::from(x) * 100.0 + shift,
                    f64::from(y) * 100.0 - shift / 3.0,
                    kind,
                ));
            }
        }
        Contour::new(points)
    });
    (prop::collection::vec(contour, 1..4), 0..4usize, 0.0..0.03).prop_map(
        |(mut contours, copy, shift)| {
            let mut again = contours[0].clone();
            if copy == 1 {
                again.points.iter_mut().for_each(|point| point.x += shift);
            }
            contours.extend((copy < 2).then_some(again));
            contours
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_filled_shape_is_kept_and_covered_once(contours in drawings(), as_drawn: bool) {
        let direction = if as_drawn { Direction::AsDrawn } else { Direction::CounterClockwise };
        let merged = remove_overlaps(&contours, direction);
        prop_assert!(merged.is_ok(), "{}", to_path(&contours).to_svg());
        let merged = merged.unwrap().unwrap_or(contours.clone());
        let (before, after) = (rasterise(&to_path(&contours)), rasterise(&to_path(&merged)));
        let is_wrong = |&(before, after): &(&i32, &i32)| {
            i32::from(*before != 0) != if as_drawn { after.abs() } else { *after }
        };
        // A pixel's centre may lie within the tolerance of an edge.
        prop_assert!(before.iter().zip(&after).filter(is_wrong).count() <= 3);
    }
}
