# Prints each column of the first table, the truth, beside the same of the second, the weighted
# runs. Fails if a spread is off by more than 15%.
FNR == 1 {
    table++
    for (k = 1; k <= NF; k++) name[table, k] = $k
    if (table == 1) count = NF
    next
}
{
    weight = table == 1 ? 1 : $NF
    total[table] += weight
    for (k = 1; k <= NF; k++) {
        sum[table, name[table, k]] += weight * $k
        squares[table, name[table, k]] += weight * $k * $k
    }
}
function mean(t, column) { return sum[t, column] / total[t] }
function sd(t, column) { return sqrt(squares[t, column] / total[t] - mean(t, column) ^ 2) }
END {
    printf "\n%-8s%12s%12s%12s%12s%8s\n", "", "true mean", "found", "true sd", "found", "off"
    for (k = 1; k <= count; k++) {
        c = name[1, k]
        off = 100 * (sd(2, c) / sd(1, c) - 1)
        printf "%-8s%12.4g%12.4g%12.3g%12.3g%+7.0f%%\n", c, mean(1, c), mean(2, c), sd(1, c), sd(2, c), off
        if (off > 15 || off < -15) missed = 1
    }
    exit missed
}
