//! Every constant that decides an answer. docs/shape.md has the same table, and benches/shape_calibration.py measures
//! what each does to clouds with no feature.

use super::evidence::Test;

// The tests: the weight of chance, the deviations needed beyond it, and the least ratio of the two counts.

/// The mean count of a part against its saddle.
pub(super) const PIECE: Test = Test::new(0.4, 2.7, 1.3);
/// The same on a curve, which one chance gap is enough to cut, and which is twice as dense at a bend or a fork.
pub(super) const PIECE_OF_CURVE: Test = Test::new(0.6, 2.9, 2.2);
/// Both sides of a narrow cut against the cut.
pub(super) const CUT: Test = Test::new(0.0, 4.0, 2.7);
/// The same in longer windows.
pub(super) const LONG_CUT: Test = Test::new(0.0, 4.0, 3.5);
/// The way between two cores against the space beside it.
pub(super) const BRIDGE: Test = Test::new(0.0, 5.0, 6.0);
/// Most of a loop's rim against its hole.
pub(super) const LOOP: Test = Test::new(1.0, 1.2, 2.5);
/// The same on a clean surface, which may be sampled very unevenly.
pub(super) const SURFACE_LOOP: Test = Test::new(1.0, 1.2, 6.0);
/// The weakest place of a loop's rim against its hole.
pub(super) const WEAKEST: Test = Test::new(0.0, 1.9, 1.8);
/// The weakest place of a void's wall against its middle.
pub(super) const VOID: Test = Test::new(1.0, 0.8, 2.0);
/// A rim against a gap in it.
pub(super) const GAP: Test = Test::new(1.0, 0.6, 9.0);
/// A feature with this score is listed as possible.
pub(super) const POSSIBLE: f64 = 0.85;
/// Each further window along a valley adds what its squared deviations have beyond this.
pub(super) const LUCK: f64 = 6.0;

// The sample.

/// Its first size, on up to three axes and on more.
pub(super) const SAMPLE: f64 = 12000.0;
pub(super) const SAMPLE_ON_MANY_AXES: f64 = 5000.0;
/// It grows while a piece has fewer of its points than this.
pub(super) const SMALL_PIECE: f64 = 100.0;
/// It grows while this share of the places in its neighbourhoods are gaps of the whole cloud.
pub(super) const FINE_GAPS: f64 = 0.08;
/// It grows while a loop on a surface scores less than this. A sample of a mesh has chance holes where that is coarse.
pub(super) const SETTLED: f64 = 2.0;
/// A bunch of repeats ends where the next point is this many times farther off.
pub(super) const BUNCH_JUMP: f64 = 8.0;
/// Fewer bunches than this are pieces, and not points.
pub(super) const FEWEST_BUNCHES: f64 = 30.0;
/// A column counts as rounded if its step is this many spacings of the points.
pub(super) const VISIBLE_STEP: f64 = 1.5;
/// Where a projection found noise, this share of it is added again.
pub(super) const DITHER: f64 = 0.2;
/// A neighbourhood is flat if it is this thin for its width.
pub(super) const FLAT: f64 = 0.2;
/// Counts of evenly spaced points vary less than those of random ones: by at most this factor.
pub(super) const MOST_EVEN: f64 = 1.5;

// Pieces.

/// No window needs a higher count.
pub(super) const ENOUGH: f64 = 120.0;
/// A pass is on a curve if the points near it are this thin for their length.
pub(super) const THIN: f64 = 0.25;
/// Points face a valley if the other side lies within this many radii.
pub(super) const FACING: f64 = 6.0;
/// So many windows' worth of them make one more window along it.
pub(super) const VALLEY_STEP: f64 = 4.0;
/// A bridge is compared with places this share of the way to the summits.
pub(super) const BRIDGE_REACH: f64 = 0.75;
/// A piece's fringe has no step longer than this many neighbourhoods.
pub(super) const FRINGE: f64 = 3.0;
/// Pieces touch along an edge shorter than this share of a neighbourhood.
pub(super) const CONTACT: f64 = 0.8;
/// The coarse parts of a surface have neighbourhoods wider than this share of the rest.
pub(super) const COARSE: f64 = 0.8;
/// There is a background if this share of the space has about one density.
pub(super) const EVEN_SHARE: f64 = 0.92;
/// A piece this many times denser than the background is set apart from it.
pub(super) const STANDS_OUT: f64 = 5.0;
/// Its edge is this far from the background's spacing towards its own, in logarithms.
pub(super) const EDGE: f64 = 0.35;

// Loops and voids.

/// A bar is proposed at this ratio of death to birth, for boxes and for loops and voids of `dtm`.
pub(super) const BOX_RATIO: f64 = 1.5;
pub(super) const LOOP_RATIO: f64 = 1.6;
pub(super) const VOID_RATIO: f64 = 1.4;
/// A bar of `counts` is proposed at this score.
pub(super) const PROPOSED: f64 = 0.5;
/// The share of a loop's rim that may be sparser than the count that is tested.
pub(super) const SPARSE_RIM: f64 = 0.3;
/// A step of a rim past all the neighbours of one end, and this many times their spacing, may cross a gap.
pub(super) const LEAP: f64 = 6.0;
pub(super) const LEAP_ON_SURFACE: f64 = 3.5;
/// Loops make one piece of those that they pass, if that holds this share of the pieces that touch.
pub(super) const NEARLY_ALL: f64 = 0.85;

// Series.

/// A cycle is gone round this often, and has this share of the rows near it.
pub(super) const LEAST_TURNS: f64 = 2.5;
pub(super) const LEAST_SHARE: f64 = 0.3;
/// A piece is entered this often.
pub(super) const LEAST_VISITS: f64 = 10.0;

// Images.

/// An object's height against its saddle or the floor.
pub(super) const OBJECT: Test = Test::new(0.4, 2.7, 2.0);
/// Any feature of an image against its noise. Only the deviations count.
pub(super) const ABOVE_NOISE: Test = Test::new(1.0, 2.5, 2.0);
/// An image is smoothed until its objects stand this many deviations above the noise.
pub(super) const SIGNAL: f64 = 12.0;
/// Objects are looked for above so many deviations, and above this share of the usual height.
pub(super) const FLOOR: f64 = 3.0;
pub(super) const FAINTEST: f64 = 0.1;

// Cannot tell.

/// The resolution may be this share of the cloud's radius.
pub(super) const COARSEST: f64 = 0.7;
/// Coordinates may miss the distances that they stand for by this share.
pub(super) const MOST_DISTORTION: f64 = 0.25;
