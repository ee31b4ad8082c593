# Writes sound problem `number` of a `kind` to t.csv and o.csv, and prints the flags that it needs.
# It has 1 to 5 outputs, each with a parameter of its own, and 10 to 1,000 specimens in lots.
function uniform() { state = state * 48271 % 2147483647; return state / 2147483647 }
function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform()) }
function pick(list,    items, n) { n = split(list, items, " "); return items[1 + int(n * uniform())] }
function round(x, step) { return step * int(x / step + (x < 0 ? -0.5 : 0.5)) }
function student() { return normal() / sqrt((normal() ^ 2 + normal() ^ 2 + normal() ^ 2) / 3) }

function parameter(is_run, i, k) {
    if (is_run && kind == "grid") return 10 * (int(i / levels ^ (k - 1)) % levels) / (levels - 1) - 5
    if (is_run) return (kind == "heavy" ? 30 : 10) * (uniform() - 0.5)
    if (kind == "heavy") return student()
    if (kind == "humps") return (i % 10 < 5 * shape + 1 ? -2 : 2) + 0.6 * normal()
    return normal() + lot_effect * (i % lots / lots - 0.5)
}

function output(is_run, x) {
    if (kind == "lognormal") return exp(x * (0.3 + shape))
    if (kind == "discrete") return round(x, 0.5 + shape) / (0.5 + shape)
    if (kind == "zeros") return x < shape ? 0 : int(exp(x))
    if (kind == "curved") return x + 0.3 * shape * x * x
    if (kind == "rounded" || kind == "histogram") {
        x = skewed ? exp(x) : 10 + x
        return is_run ? x : round(x, 0.1 + 0.9 * shape)
    }
    return 10 + x
}

function row(is_run, i,    k, a, text) {
    inputs = ""
    for (k = 1; k <= dim; k++) inputs = inputs (a[k] = parameter(is_run, i, k)) ","
    for (k = 1; k <= dim; k++) text = text (k > 1 ? "," : "") output(is_run, a[k] + (k > 1) * tie * a[1])
    return text
}

# Each run is made at every dose or at one, and each subject has one. Subjects may have names, and
# cohorts that follow the dose.
function dose_design(    doses, crossed, named, labelled, i, k, a, dose, text) {
    doses = pick("2 3 6") + 0
    crossed = uniform() < 0.7
    named = uniform() < 0.5
    labelled = uniform() < 0.5
    print parameters "dose," outputs >"t.csv"
    print (named ? "subject," : "") (labelled ? "cohort," : "") "dose," outputs >"o.csv"
    for (i = 0; i < runs + m; i++) {
        dose = 2 ^ (i < runs && !crossed ? int(doses * uniform()) : i % doses)
        inputs = text = ""
        for (k = 1; k <= dim; k++) {
            if (i >= runs || !crossed || dose == 1) a[k] = parameter(i < runs, i, k)
            inputs = inputs a[k] ","
            text = text "," dose * (10 + a[k])
        }
        if (i < runs) print inputs dose text >"t.csv"
        else print (named ? "S" i "," : "") (labelled ? "G" dose "," : "") dose text >"o.csv"
    }
}

BEGIN {
    state = 1 + number
    for (i = 0; i < 5; i++) uniform()
    m = pick("10 15 30 100 300 1000") + 0
    dim = kind == "histogram" ? pick("1 1 2") + 0 : pick("1 2 3 4 5") + 0
    tie = pick("0 0.5 1") + 0
    lots = pick("2 3 5 10") + 0
    lot_effect = 2 * uniform()
    shape = uniform()
    skewed = uniform() < 0.5
    levels = int(runs ^ (1 / dim) + 0.5)
    if (kind == "grid") runs = levels ^ dim
    for (k = 1; k <= dim; k++) {
        parameters = parameters "a" k ","
        outputs = outputs (k > 1 ? "," : "") "q" k
    }
    if (kind == "dose") {
        dose_design()
        exit
    }
    print parameters outputs >"t.csv"
    for (i = 0; i < runs; i++) {
        text = row(1, i)
        print inputs text >"t.csv"
    }
    print (kind == "histogram" ? "count," : "lot,") outputs >"o.csv"
    for (i = 0; i < m; i++) {
        text = row(0, i)
        if (kind != "histogram") print "L" i % lots "," text >"o.csv"
        else if (!count[text]++) bins[++filled] = text
    }
    for (i = 1; i <= filled; i++) print count[bins[i]] "," bins[i] >"o.csv"
    if (filled) print "--observed-weight=count"
}
