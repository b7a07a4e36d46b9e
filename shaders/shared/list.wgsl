// Entries of a fixed number of words, in the order of their appending.
struct List {
    header: ListHeader,
    words: array<i32>,
}
