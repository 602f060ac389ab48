// Compaction by prefix sum, which needs no atomics and gives the same order on every run.
//
// Elements come in blocks of 32 clusters of 64. A block has a 32-bit mask for each of its 64
// columns, whose bit c marks that column's element of cluster c. So neighbouring work-items read
// neighbouring elements, each writes only its own mask, and a cluster can be skipped whole.

#define BLOCK (CLUSTER * BLOCK_CLUSTERS)

FUNCTION uint lowest_bit(uint mask) {
    return 31u - clz(mask & -mask);
}

// Goes through the numbers of the set bits of a mask, from the lowest.
#define FOR_BITS(bit, mask) \
    for (uint rest = mask, bit; bit = lowest_bit(rest), rest != 0u; rest &= rest - 1u)

FUNCTION uint element_of(uint column, uint cluster) {
    return column / CLUSTER * BLOCK + cluster * CLUSTER + column % CLUSTER;
}

FUNCTION uint column_of(uint element) {
    return element / BLOCK * CLUSTER + element % CLUSTER;
}

FUNCTION uint bit_of(uint element) {
    return 1u << (element / CLUSTER % BLOCK_CLUSTERS);
}

// The clusters of a column's block that begin before `elements`.
FUNCTION uint clusters_in_block(uint column, uint elements) {
    return min(
        sub_sat(elements + CLUSTER - 1u, column / CLUSTER * BLOCK) / CLUSTER, BLOCK_CLUSTERS
    );
}

// Where a column's first marked element goes. Few columns have one, so this is cheaper than
// storing an offset for each.
FUNCTION uint first_slot(__global const uint *masks, __global const uint *offsets, uint column) {
    uint slot = offsets[column / CLUSTER];
    for (uint before = column & ~(CLUSTER - 1u); before < column; before++) {
        slot += popcount(masks[before]);
    }
    return slot;
}

// Marked elements lie far apart. A GPU hides the wait for memory with a work-item for each column.
// A CPU takes a few blocks, and asks for a batch of elements before it uses any.
#define ITEM_COLUMNS (LANES == 1 ? 1u : CPU_COLUMNS)
#define BATCH (LANES == 1 ? 1u : 128u)

// Goes through the marked elements of a work-item. The latest batch has `count`, which belong at
// `slot` and after.
typedef struct {
    uint columns_left, marks;
    uint slot, count;
} Walk;

// Lists the columns that have marks, last first. It has no branch to mispredict.
FUNCTION Walk
walk_of(uint item, __global const uint *masks, __global const uint *offsets, uint *columns) {
    Walk walk = {0u, 0u, 0u, 0u};
    for (uint column = (item + 1u) * ITEM_COLUMNS; column-- > item * ITEM_COLUMNS;) {
        columns[walk.columns_left] = column;
        walk.columns_left += masks[column] != 0u;
    }
    if (walk.columns_left != 0u) {
        walk.slot = first_slot(masks, offsets, item * ITEM_COLUMNS);
    }
    return walk;
}

// Whether there is another batch of `elements` with slots below `capacity`.
FUNCTION bool next_batch(
    Walk *walk, const uint *columns, __global const uint *masks, uint capacity, uint *elements
) {
    walk->slot += walk->count;
    uint room = min(sub_sat(capacity, walk->slot), BATCH);
    uint count = 0u;
    for (; count < room && (walk->marks | walk->columns_left) != 0u; count++) {
        uint is_done = walk->marks == 0u;
        walk->columns_left -= is_done;
        uint column = columns[walk->columns_left];
        walk->marks |= masks[column] & -is_done;
        elements[count] = element_of(column, lowest_bit(walk->marks));
        walk->marks &= walk->marks - 1u;
    }
    walk->count = count;
    return count != 0u;
}

// Begins a kernel that has `masks`, `offsets` and a `capacity`, and runs the block that follows for
// each batch.
#define FOR_BATCHES(walk, elements) \
    FOR_ITEM(item); \
    uint columns[ITEM_COLUMNS], elements[BATCH]; \
    for (Walk walk = walk_of(item, masks, offsets, columns); \
         next_batch(&walk, columns, masks, capacity, elements);)

#define FOR_EACH(i, walk) for (uint i = 0u; i < walk.count; i++)

FUNCTION uint count_in(__global const uint *masks, uint block) {
    uint count = 0u;
    for (uint column = 0u; column < CLUSTER; column++) {
        count += popcount(masks[block * CLUSTER + column]);
    }
    return count;
}

__kernel void count_marks(uint items, __global const uint *masks, __global uint *offsets) {
    FOR_ITEM(block);
    offsets[block] = count_in(masks, block);
}

// One work-group turns the blocks' counts into offsets that go on from counter `from`, or from 0,
// and leaves the total in counter `to`. The total runs past any capacity, so the host can grow.
__kernel void scan_marks(
    uint items,
    __global uint *offsets,
    __global uint *counters,
    uint from,
    uint to,
    __local uint *sums
) {
    uint member = get_local_id(0);
    uint members = get_local_size(0);
    uint share = (items + members - 1u) / members;
    uint first = min(member * share, items);
    uint last = min(first + share, items);
    uint offset = from == NONE ? 0u : counters[from];
    uint sum = 0u;
    for (uint i = first; i < last; i++) {
        sum += offsets[i];
    }
    sums[member] = sum;
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    for (uint before = 0u; before < member; before++) {
        offset = add_sat(offset, sums[before]);
    }
    for (uint i = first; i < last; i++) {
        uint count = offsets[i];
        offsets[i] = offset;
        offset = add_sat(offset, count);
    }
    if (member == members - 1u) {
        // Each counter includes those before it, so a stage that does not run leaves them right.
        for (uint counter = to; counter <= (to == COUNT_EDGES ? COUNT_SEGMENTS : to); counter++) {
            counters[counter] = offset;
        }
    }
}

__kernel void fill_words(uint items, uint first, uint value, __global uint *words) {
    FOR_ITEM(i);
    words[first + i] = value;
}
