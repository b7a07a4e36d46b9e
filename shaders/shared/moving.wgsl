// The faces of a box that move next, by whichever gradient the table allows. `limit` holds the ranks of the window.
fn moving_faces(faces: Faces, limit: Faces) -> Faces {
    let ranks = ranks_of(faces);
    if !HAS_DIAGONALS {
        return steepest(shell_gradient(faces, ranks, limit));
    }
    if DIMENSION == 2 {
        return planar_steepest(ranks, limit);
    }
    return steepest(spatial_gradient(ranks, limit));
}

// A pivot's neighbourhood. `reach_at` is where the level's reach stands among the sums.
fn neighbourhood(pivot: Faces, reach_at: i32) -> Faces {
    let reach = i32(sums[reach_at]);
    return Faces(min(pivot.lower + reach, grid.hull_lower), min(pivot.upper + reach, grid.hull_upper));
}
