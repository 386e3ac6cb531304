# %% [markdown]
r"""
# Planning the stops of a kiln

A cement kiln runs only while its bearing, gearbox, motor, shell and lining all work: it is a series
system. Each wears at its own pace, but work on any of them needs a planned stop of the whole kiln,
called a *shutdown* or *turnaround*. **How often should it stop, and what should be done to each
part when it does?**

You will find the best interval for one part, judge any plan for a whole machine, and compute the
best one, first as the paper does and then on a plant's own calendar. You need minimal repair and
virtual age from [Imperfect repair](imperfect-repair.ipynb), and availability from
[Systems](systems.ipynb). For an answer alone, go to [Your machine](#Your-machine).

> **The paper.** B. Ostadi, K. Pazand and M. Shariat Panahi, *Preventive maintenance with regard to
> the availability of a system's components: a case study of rotary cement kilns* (in Persian; the
> title is translated).
>
> **Our verdict.** Its formula for the best interval holds. Its availabilities cannot be rebuilt
> from what it gives. Whether service and repair beat replacement alone, as it concludes, depends
> on values that it leaves out. [The audit](audits/kiln.ipynb) checks every claim.
"""

# %% tags=["hide-input", "report"]
from contextlib import suppress
from dataclasses import replace
from typing import Optional

import numpy as np
from scipy.optimize import brentq

import wearout as wo
from wearout import page, planning
from wearout.page import money, num, per, percent, plain
from wearout.tables import Column

page.start()

# %% [markdown]
r"""
## One subsystem

A part is used for a period $T$ and then replaced, which takes the time $t_a$. That is preventive
maintenance (PM). If it fails meanwhile it gets corrective maintenance (CM), which takes $t_b$ on
average: the MTTR.

We take CM to be a minimal repair: the part is patched up, and carries on at the same age. By (I1),
a period then holds $H(T)$ failures on average, where $H$ is the cumulative hazard.

Availability is the share of time in service, but MTTF/(MTTF + MTTR), its form in (Y8), counts only
CM. With PM too, a cycle lasts $T + t_a$, and failures take $t_b H(T)$ out of the period. The rest
is uptime, which gives the paper's equation (\*):

$$
A(T) = \frac{T - t_b H(T)}{T + t_a}. \tag{K1}
$$

The kiln's bearing has a Weibull life with shape $\beta = 1.8$ and scale $\eta = 1300$ hours, and
$t_a = 30$ and $t_b = 90$ hours. Try $T = 1300$. Then $H = (T/\eta)^\beta = 1$, so we expect one
failure, and $A = 1210/1330 = 91.0\%$. The formula lets the part age, and even fail again, while it
is being mended; we measure that approximation later.

Can another period do better? Since $H' = h$, the quotient rule shows that $A'$ is zero where

$$
(1 - t_b h)(T + t_a) = T - t_b H.
$$

Cancel $T$, divide by $t_b$ and rearrange, to get the paper's (\*\*):

$$
(T + t_a)\,h(T) - H(T) = \frac{t_a}{t_b}. \tag{K2}
$$

The left side has the slope $(T + t_a)\,h'(T)$, so it rises when the hazard does. For $\beta > 1$
it climbs from 0 without bound, and there is exactly one root. If the hazard never rises,
replacement only wastes time. Here is the bearing's root in hours, from $h = \beta H/T$, and then
the library's answer:
"""


# %%
def gap(T):
    H = (T / 1300) ** 1.8
    return (T + 30) * 1.8 * H / T - H - 30 / 90


brentq(gap, 1, 10_000)

# %%
bearing = wo.pm_interval(wo.Weibull(1.8, 1300), replace_time=30, failure_time=90)
bearing

# %%
bearing.plot(page.axes(height=3), unit="hours")
page.figure(
    "Longer intervals lose less of the bearing's time to replacement, and more to failures.",
    alt="One loss falls with the interval and one rises. Their sum has a shallow minimum.",
)

# %% [markdown]
r"""
### The five subsystems

The paper gives each subsystem's scale, $t_a$ and $t_b$, but **no shapes**. It does print two
results that depend on the shape: the best interval, and an MTBF, which we read as the mean life.
We chose shapes that match both within 0.4%. They are our inference, and all that follows rests on
them.
"""

# %%
file = page.data("kiln.csv", printed=True)
names = np.loadtxt(file, str, delimiter=",", skiprows=1, usecols=0)
shapes, scales, t_a, t_b = np.loadtxt(file, delimiter=",", skiprows=1, usecols=range(1, 5)).T
own = wo.pm_interval(wo.Weibull(shapes, scales), replace_time=t_a, failure_time=t_b).interval
given = {"Subsystem": names, "Shape": shapes, "Scale": scales, "PM time": t_a, "CM time": t_b}
page.table(given | {"Best interval": own}, "The kiln, with our shapes. Times are in hours.")

# %% [markdown]
r"""
## A plan for the whole machine

Five separate timetables would stop the kiln at all sorts of odd times. *Grouping* puts the jobs
into common stops instead. The paper allows one every 761 hours, the shortest of the intervals
that it prints. At each stop, a subsystem is left alone (`-`), serviced (`S`), repaired (`P`) or
replaced (`R`). Service means oiling and adjusting; a planned repair also changes small parts such
as seals.

Those two lighter actions are *imperfect maintenance*: they help, but do not make a part new. The
paper does not say how much they help, so we use Kijima II of (I4), also called an *age reduction*
model. An action multiplies a subsystem's virtual age $V$ by its repair factor $q$: 1 for leaving
it, 0 for replacing it, and something between for the other two.

A *stage* is one period and the stop that ends it. If subsystem $i$ starts stage $j$ at the age
$V_{ij}$, its expected failures there, and its next starting age, are

$$
\begin{aligned}
n_{ij} &= H_i(V_{ij} + T) - H_i(V_{ij}), \\
V_{i,j+1} &= q_{ij}\,(V_{ij} + T).
\end{aligned} \tag{K3}
$$

In that stage, failures take the time $D_j = \sum_i t_{b,i}\,n_{ij}$. The stop lasts $P_j$, the sum
of its jobs' times, since one crew does them *in sequence*. Just as in (K1), the availabilities of
one stage and of the whole plan are

$$
\begin{aligned}
A_j &= \frac{T - D_j}{T + P_j}, \\[1ex]
A &= \frac{\sum_j (T - D_j)}{\sum_j (T + P_j)}.
\end{aligned} \tag{K4}
$$

The paper judges a plan by the plain mean of the $A_j$. That gives a long stage no more weight than
a short one, and so rewards bunching the work into a few long stops. We use $A$, which is what a
clock would measure.

It compares a *mixed plan*, with all three actions, and a *replacement plan*. We write each stop as
five letters, in the order of the table above. We **assume** that a service takes a quarter of a
replacement's time, with $q = 0.6$, and a repair half, with $q = 0.3$. Here is $A$ for the two
plans:
"""

# %%
MIXED = ("RS--S", "RPR-R", "RR-RS", "RSR-R", "RP--S", "RRRRR")
REPLACING = ("R---R", "RRR-R", "R--RR", "RRR-R", "R---R", "RRRRR")
EFFECTS = {"-": (0, 1), "S": (0.25, 0.6), "P": (0.5, 0.3), "R": (1, 0)}  # share of t_a, and q


def availability(plan, T):
    age, uptime, total = np.zeros(5), 0, 0
    for stop in plan:
        share, q = np.transpose([EFFECTS[letter] for letter in stop])
        failures = ((age + T) / scales) ** shapes - (age / scales) ** shapes
        uptime, total = uptime + T - t_b @ failures, total + T + t_a @ share
        age = q * (age + T)
    return uptime / total


availability(MIXED, 761), availability(REPLACING, 761)

# %% [markdown]
r"""
The library does the same for any lifetimes. We describe the kiln to it in a function, so that we
can vary the assumptions: a repair always takes twice as long as a service, and leaves half as much
age. An `effect` below 1 weakens both.
"""


# %%
def kiln(share=0.25, q=0.6, failure_time=t_b, side_by_side=False, effect=1):
    parts = [
        planning.Subsystem(
            names[i],
            wo.Weibull(shapes[i], scales[i]),
            replace_time=t_a[i],
            failure_time=failure_time[i],
            service=planning.Action(time=share * t_a[i], q=1 - effect * (1 - q)),
            repair=planning.Action(time=2 * share * t_a[i], q=1 - effect * (1 - q / 2)),
        )
        for i in range(5)
    ]
    return planning.System(parts, side_by_side=side_by_side)


mixed, replacing = (planning.evaluate(kiln(), plan, period=761) for plan in (MIXED, REPLACING))
assert np.isclose(mixed.availability, availability(MIXED, 761))
mixed

# %%
mixed.plot(page.axes(height=2.5), unit="hours")
page.figure(
    "The paper's mixed plan. Grey bands are the stops, which last as long as their jobs.",
    alt="A schedule of service, repair and replacement for five subsystems over six stops.",
)

# %% [markdown]
r"""
## The paper's results

### Two plans, two rules

The paper does not say how it chose its plans, but a simple rule of thumb fits each.

**The replacement plan rounds the intervals.** The gearbox would do best with a replacement every
1,282 hours, which is 1.7 periods. Work can be done only at a stop, so it is replaced at every
second one. Here is the number of periods for each subsystem, and the plan that comes of rounding
them:
"""

# %%
(own / 761).round(1), planning.nearest_multiple(kiln(), stops=6, period=761).actions

# %% [markdown]
r"""
With everything replaced at the last stop, that is the replacement plan, letter for letter.

**The mixed plan looks one stop ahead.** In this chapter, a subsystem's *reliability* is the
survival function at its virtual age. It refers to no mission, but is a gauge of wear: the chance
that a new part would get so far without failing. Now stand at the first stop, and ask what each
reliability would come to by the second, at 1,522 hours, if nothing were done:
"""

# %%
dict(zip(names, wo.Weibull(shapes, scales).sf(1522).round(2), strict=True))

# %% [markdown]
r"""
The bearing, gearbox and lining would be below 0.8, and those are just the three that the plan
works on: `RS--S`. Acting to stay above such a *floor* is called a *reliability threshold* policy.
"""

# %%
page.baseline(mixed.plot(page.axes(height=3), unit="hours", kind="reliability"), 0.8)
page.figure(
    """Under the mixed plan, reliability falls through each period and jumps back at
    each job. With the effects that we assumed, four subsystems stay above the floor.
    Even a new bearing cannot, so it is always replaced.""",
    alt="Saw-tooth curves of reliability against time, one for each subsystem.",
)

# %% [markdown]
r"""
This floor, which we read off the plan itself, can account for *when* each subsystem gets work.
*Which* action it gets depends on effects that the paper does not give.

### The printed availabilities

The paper prints an availability for each stage. Can we get the same? Take the replacement plan,
which needs no assumption about service or repair. One unknown is left: the paper gives every
failure the same repair time, $t_{b,m}$, and does not state it.

So work backwards. The first stage lasts 761 hours, and 110 more for its stop. Its printed
availability of 0.84 means $0.84 \times 871 = 731.6$ hours of uptime, so failures took 29.4 hours.
By (K3) the stage expects 0.514 failures, which makes $t_{b,m} = 29.4/0.514 = 57$ hours. If we have
the paper's model, all six stages should give about the same time:
"""

# %%
printed = np.array([0.84, 0.68, 0.75, 0.68, 0.83, 0.61])
lost = 761 - printed * (761 + replacing.stop_time)
(lost / replacing.failures.sum(axis=1)).round()

# %% [markdown]
r"""
They do not, and the audit shows that rounding cannot explain the spread. Something in the paper's
calculation differs from ours, and we cannot tell what. We keep each subsystem's own $t_b$, so our
availabilities are lower than its means of 0.76 and 0.73.

### Do three actions beat one?

The paper's main claim is that the mixed plan is more available, and cheaper too, though it gives
no costs. Rather than lean on one set of assumptions, we vary how long a service takes and how much
age it leaves. Here is the mixed plan's lead in percentage points, first at our assumptions and
then with $q = 0.8$:
"""


# %%
def lead(share, q):
    plan = planning.evaluate(kiln(share, q), MIXED, period=761)
    return 100 * (plan.availability - replacing.availability)


lead(0.25, 0.6), lead(0.25, 0.8)

# %% tags=["hide-input"]
shares, factors = np.meshgrid(np.linspace(0, 0.5, 16), np.linspace(0, 1, 16))
leads, ax = np.vectorize(lead)(shares, factors), page.axes(height=3.2)
ax.contourf(100 * shares, factors, leads, [-100, 0], colors="0.87")
lines = ax.contour(100 * shares, factors, leads, [-2, 0, 2, 4], colors=page.COLOURS[0])
for text in ax.clabel(lines, fmt=num, inline=False, colors="black", fontsize=9):
    text.set(rotation=0, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1})
ax.plot(25, 0.6, "X", color=page.COLOURS[1], markersize=9)
ax.set(xlabel="Time of a service (% of a replacement's)", ylabel="Age left by a service, $q$")
page.figure(
    """The mixed plan's lead in points of availability. In the grey region it loses; the cross marks
    our assumptions. **The claim holds if light work is quick and effective enough, and not
    otherwise.**""",
    alt="A contour map. The mixed plan wins at the lower left, and loses at the upper right.",
)

# %% [markdown]
r"""
## The best plan

Four choices for each of five subsystems, at each of the first five stops, make $4^{25}$ plans, or
about $10^{15}$. Three ideas find the best without trying them all.

**End fairly.** A plan could look good by skipping work near its end, and leaving a worn machine
behind. So the last stop must replace everything, as the paper's does. The plan can then repeat.

**Turn the ratio into a sum.** By (K4), a plan of $J$ stages beats a given availability $a$ when
$JT - \sum_j D_j$ exceeds $a\,(JT + \sum_j P_j)$, that is, when

$$
\sum_j (D_j + a P_j) < JT(1 - a). \tag{K5}
$$

The right side is the same for every plan. So let $a$ be the availability of any plan, and find the
plan with the least left side: if any plan beats $a$, this one does. Repeat with *its* availability
until nothing improves. This is *Dinkelbach's method*, and it serves for the cost per hour of
uptime too.

**Split the sum.** With jobs in sequence, $D_j$ and $P_j$ are sums over the subsystems, so each
subsystem can be planned alone. Go through the stops in order, keeping a list of its possible
*histories*, or actions so far, and extend each by every action. If the hazard rises, a history
with both a higher age and a larger sum than another can never catch up, so drop it. This is
*dynamic programming*, and it is exact.

To choose the period too, the library repeats all this on ever finer grids of periods.
"""

# %%
optimal = planning.optimise(kiln(), stops=6)
optimal


# %% tags=["hide-input"]
def best_plan_for(share):
    plan = planning.optimise(kiln(share / 100), stops=6, period=761)
    plan.plot(page.axes(height=2.7), unit="hours").set_xlim(0, 6200)
    return (
        f"Service takes {share}% and repair {2 * share}% of a replacement's time: "
        f"availability {percent(plan.availability)}"
    )


unaided = planning.optimise(kiln(share=1), stops=6, period=761)
assert set("".join(unaided.actions)) == {"-", "R"}
page.slider(
    best_plan_for,
    range(5, 55, 5),
    f"""The best plan with a period of 761 hours. As lighter actions take longer, they give way to
    replacement. With none it reaches {percent(unaided.availability, 2)}, so the paper's replacement plan,
    at {percent(replacing.availability, 2)}, is all but the best of its kind.""",
    start=25,
    alt="The best schedule for five subsystems over six stops, for the chosen time of a service.",
)

# %% [markdown]
r"""
## From the paper to a plant

That plan is the best in its model. Three things in the model would mislead a real plant.

### The gain is assumed

We invented the effects of service and repair. So put the risk beside the gain: keep the plan, and
let those jobs remove only half as much age as we thought. Here is its lead over the best plan of
replacement alone, in points:
"""

# %%
alone = planning.optimise(kiln(share=1), stops=6)  # light work too slow to be chosen
halved = planning.evaluate(kiln(effect=0.5), optimal.actions, period=optimal.period)
{
    case: round(100 * (plan.availability - alone.availability), 1)
    for case, plan in {"as assumed": optimal, "half as good": halved}.items()
}

# %% [markdown]
r"""
The plan stands to gain 1.4 points, and risks 11. **Plan only with actions whose effect you have
measured.** [Imperfect repair](imperfect-repair.ipynb) estimates $q$ from records.

### Parts age only while they run

Formula (K4) counts failures in hours when the kiln is already down. The remedy is to let $T$ count
*running time*, as an hour meter does. A stage is then up for exactly $T$, and down for
$P_j + D_j$ on average, with no approximation:

$$
A = \frac{JT}{JT + \sum_j (P_j + D_j)}. \tag{K6}
$$

We test three plans by simulating them failure by failure:
"""

# %%
metered = planning.optimise(kiln(), stops=6, exact=True)
rivals = {"The mixed plan": mixed, "Best by (K4)": optimal, "Best by (K6)": metered}
played = [planning.simulate(plan, 40_000, rng=0).availability for plan in rivals.values()]
assert 0.25 < (played[1] - played[0]) / (played[2] - played[0]) < 0.4
page.table(
    {
        "Plan": list(rivals),
        "By its formula": [percent(plan.availability) for plan in rivals.values()],
        "Simulated": [percent(share) for share in played],
    },
    "Availability. The plan that is best by (K4) takes only a third of the possible gain.",
)

# %% tags=["hide-input"]
multiples = np.array([0.1, 0.5, 1, 2, 3, 4, 5, 6, 7])
slow = [planning.evaluate(kiln(failure_time=k * t_b), REPLACING, period=761) for k in multiples]
formula = np.array([plan.availability for plan in slow])
broken = np.array([plan.overloaded.any() for plan in slow])
ax = page.axes(height=3)
played = [planning.simulate(plan, 2000, rng=0).availability for plan in slow]
ax.plot(multiples, played, "o-", label="simulation")
ax.plot(multiples, formula, "-.", label="formula (K4)")
ax.plot(multiples[broken], formula[broken], "X", color="black", label="a stage is overloaded")
ax.set(xlabel="Time of a failure ÷ the paper's", ylabel="Availability", ylim=(0, 1))
ax.legend()
page.figure(
    """Where (K4) breaks, for the replacement plan. At the crosses it expects failures to take longer
    than a whole period. The library flags such a stage as *overloaded*.""",
    alt="Availability falls as failures take longer, and much faster by the formula.",
)

# %% [markdown]
r"""
### A plant starts from today

Its parts are worn already. It can stop only at certain times, its *calendar*, and each stop takes
a fixed time to cool down and start up. Nor would anyone scrap a sound part because a plan ends.

But a plan must not win by leaving a worn machine behind. So at the end we **charge each part for
the life that it has used**. Replaced at its best age $T^*$, a part loses $g = (t_a + t_b
H(T^*))/T^*$ hours for each hour that it runs. By the age $V$ it has run up $gV$ of that, and paid
only for its failures. It still owes

$$
B(V) = g\,V - t_b H(V), \quad V \le T^*. \tag{K7}
$$

That climbs from 0 when new to a whole replacement at $T^*$. For the bearing, exercise 3 finds
$T^* = 799$ hours. Here is its charge, in hours, at four ages:
"""

# %%
ages = np.array([0, 200, 400, 799])
failures = (ages / 1300) ** 1.8
(30 + 90 * failures[-1]) / 799 * ages - 90 * failures

# %% [markdown]
r"""
A part that does not wear owes nothing, and one that will be overdue before the next chance to stop
owes more than (K7). Downtime that jobs share is charged only to the part that is due most often.
For a plan of least cost, sums of money take the place of $t_a$ and $t_b$.

The running time is now fixed, so we minimise a plain sum: stops, failures and charges. But the
parts can no longer be planned one by one, since they share the time to cool down. And if several
crews work *side by side*, a stop lasts only as long as its longest job. When jobs cost less
together than apart, the parts have *economic dependence*.

A part's cycle lasts from one replacement to its next. Each possible cycle $r$ has a price $c_r$
that is known in advance. Let $x_r = 1$ if it is chosen, and $y_{jk} = 1$ if stop $j$ reaches the
$k$th shortest length that any job needs, which adds the time $d_k$. We minimise

$$
\sum_r c_r\,x_r + \sum_{j,k} d_k\,y_{jk}, \tag{K8}
$$

where each part's cycles must join up from today to the end, and a cycle may end only at a stop that
is long enough. This is a *mixed-integer linear programme* (MILP), which `scipy.optimize.milp`
solves. Take the kiln with several crews, 48 hours to cool down, invented ages, and thirteen uneven
chances to stop:
"""

# %%
crews = replace(kiln(share=1, side_by_side=True), stop_time=48)
chances = [0, 310, 540, 820, 1010, 1330, 1570, 1760, 2080, 2290, 2610, 2840, 3100]
worn = {"calendar": chances, "ages": [300, 900, 1700, 200, 600]}
coming = planning.optimise_calendar(crews, **worn)
coming

# %%
assert set("".join(coming.actions)) == {"-", "R"}
coming.plot(page.axes(height=2.5), unit="hours")
page.figure(
    "Thick lines are the stops that are made, and thin ones the chances that are passed over.",
    alt="Replacements of five subsystems, grouped at a few of thirteen chances to stop.",
)

# %% [markdown]
r"""
Short jobs ride along with long ones, even on parts that are far from due, since only downtime
counts here. Doing a job early
because the machine is down anyway is *opportunistic maintenance*. A planner acts on the first
stop, and later plans again with the ages of that day: a *rolling horizon*.

## Your machine

Give the parameter `data` a table with one row for each subsystem, and all times in one unit;
without one, this section plans the kiln. `data/kiln.csv` is a template, and `data/kiln-mill.csv`
and `data/kiln-dryer.csv` are invented examples. [Re-running](../book/re-running.md) shows how to
get this section alone as a report, and [reading options](../book/files.md) cover other layouts.

| Columns | Meaning |
|:--|:--|
| `subsystem`, `shape`, `scale` | A name, and the Weibull life |
| `replace_time`, `failure_time` | $t_a$ and $t_b$ |
| `replace_cost`, `failure_cost` | Optional: the two costs |
| `age` | Optional: the running time since the part was new |
| `interval` | Optional: how often you replace it at present, to be scored beside our plan; blank for never |
| `service_q`, `service_time`, `service_cost` | Optional: a service, which is planned only if its $q$ is given; 1 rules it out |
| `repair_q`, `repair_time`, `repair_cost` | Optional: the same for a *planned* repair |
| `alpha` | Optional: the paper's weight in the system's reliability; it changes no plan |

**To plan from today, give a `calendar`** of two stops or more: what to do at one depends on when
the next comes. With ages or intervals but no calendar, the plant is taken to be free to stop at
regular times. With none of these, you get a plan that repeats. Where a cost or a time is absent, a
parameter marked *assumed* stands in; their defaults are ours.
"""

# %% tags=["parameters"]
# fmt: off
data: str = ""  # Table of subsystems; empty for the kiln | no unit | file
reading: list[str] = []  # Options for reading the table | no unit | any
calendar: list[float] = []  # Running times from now at which the plant can stop | time unit | [0, 1e12]
stop_time: float = 0.0  # Time to cool down and start up | time unit | [0, 1e12]
window: Optional[float] = None  # Longest stop, with stop_time | time unit | [1e-9, 1e12]
present_plan: list[str] = []  # Your plan: for each stop, a letter (-, S, P, R) a subsystem | text | any
stops: int = 6  # Stops, if there is no calendar | no unit | [1, 52]
period: Optional[float] = None  # Time between those stops; none finds the best | time unit | [1e-9, 1e12]
objective: str = "availability"  # What to optimise | text | {availability, cost}
floor: float = 0.0  # Least reliability of any subsystem | no unit | [0, 0.9999]
side_by_side: bool = False  # Whether a stop's jobs are done at once | no unit | any
downtime_cost: float = 0.0  # Cost of lost production | money per time unit | [0, 1e15]
use_assumed: bool = False  # Whether to plan with actions whose effect is assumed | no unit | any
service_time_share: float = 0.25  # Assumed: service ÷ replacement time | no unit | [0, 1]
service_cost_share: float = 0.25  # Assumed: service ÷ replacement cost | no unit | [0, 1]
service_q: float = 0.6  # Assumed: share of age left by a service | no unit | [0, 1]
repair_time_share: float = 0.5  # Assumed: repair ÷ replacement time | no unit | [0, 1]
repair_cost_share: float = 0.5  # Assumed: repair ÷ replacement cost | no unit | [0, 1]
repair_q: float = 0.3  # Assumed: share of age left by a repair | no unit | [0, 1]
replace_cost: float = 100.0  # Assumed: cost of a replacement | money | [1e-6, 1e15]
failure_cost_ratio: float = 3.0  # Assumed: failure ÷ replacement cost | no unit | [0, 1e6]
coefficient: Optional[float] = None  # If set, every failure takes this many mean job times | no unit | [0.01, 1000]
exact: bool = True  # False plans from new, by the paper's formula | no unit | any
time_limit: float = 60.0  # Longest search on a calendar | seconds | [1, 3600]
seed: int = 1  # Seed of the simulation | no unit | [0, 1e9]
# fmt: on

# %% tags=["remove-input", "report"]
page.check_parameters()
if reading and not data:
    raise wo.InputError("reading applies to a table of your own: give data too")
if present_plan and len(present_plan) != len(calendar):
    raise wo.InputError(
        f"present_plan needs one text for each of the {len(calendar)} stops in calendar; "
        f"got {len(present_plan)}"
    )

# %% tags=["hide-input", "report"]
LIGHT = [f"{job}_{what}" for job in ("service", "repair") for what in ("time", "cost", "q")]
OPTIONAL = {"required": False, "blanks": True}
COLUMNS = [
    Column("subsystem", ("name", "component", "part"), kind="text"),
    Column("shape", ("beta", "β", "weibull shape")),
    Column("scale", ("eta", "η", "theta", "θ", "weibull scale")),
    Column("replace_time", ("replacement time", "pm time", "t_a")),
    Column("failure_time", ("cm time", "corrective time", "mttr", "t_b")),
    Column("alpha", ("α",), kind="share", **OPTIONAL),
    Column("replace_cost", ("replacement cost", "pm cost", "planned cost"), **OPTIONAL),
    Column("failure_cost", ("cm cost", "corrective cost"), **OPTIONAL),
    *(
        Column(name, kind="share" if name[-1] == "q" else "number", **OPTIONAL)
        for name in LIGHT
    ),
]
AGES = ("present age", "current age", "age now", "running hours", "hours run", "time since new")
INTERVALS = ("present interval", "current interval", "pm interval", "replacement interval")
TODAY = [Column("age", AGES, **OPTIONAL), Column("interval", INTERVALS, **OPTIONAL)]
TIMES = (
    "scale",
    "replace_time",
    "failure_time",
    "service_time",
    "repair_time",
    "age",
    "interval",
)


def read(columns):
    sheet = wo.tables.read_table(data or page.data("kiln.csv"), columns, reading)
    for name in ("age", "interval"):
        if name in sheet:
            sheet.require(name, ~((sheet[name] < 0) | (sheet[name] > 1e15)), "from 0 to 1e15")
    return sheet, sheet.same_unit(*(name for name in TIMES if name in sheet)) or "units of time"


# %% tags=["hide-input", "report"]
doubts, assumed = [], set()
try:
    sheet, unit = read(COLUMNS + TODAY)
except wo.InputError as error:
    if calendar:
        raise
    sheet, unit = read(COLUMNS)  # a repeating plan needs neither
    doubts.append(f"The ages or intervals could not be read. {error}.")
if len(sheet) > 1000:
    raise wo.InputError(f"data may list 1,000 subsystems; got {len(sheet):,}")
listed = list(sheet["subsystem"])
sheet.require(
    "subsystem", [x not in listed[:i] for i, x in enumerate(listed)], "a name of its own"
)
sheet.require("shape", (sheet["shape"] >= 0.2) & (sheet["shape"] <= 20), "from 0.2 to 20")
for name in ("scale", "replace_time"):
    sheet.require(name, (sheet[name] >= 1e-9) & (sheet[name] <= 1e12), "from 1e-9 to 1e12")


def column(name, default=0.0, most=1e15):
    """A checked column, with the assumption in its place where the table is silent."""
    values = sheet[name] if name in sheet else np.full(len(sheet), np.nan)
    if name in sheet:
        sheet.require(name, ~((values < 0) | (values > most)), f"from 0 to {most:g}")
    if np.isnan(values).any():
        assumed.add(name)
    return np.where(np.isnan(values), default, values)


def blank(name):
    return np.isnan(column(name, np.nan))


# %% tags=["hide-input", "report"]
def actions(job, time_share, cost_share, q):
    time = column(f"{job}_time", time_share * rows["replace_time"])
    cost = column(f"{job}_cost", cost_share * rows["replace_cost"])
    each = zip(time, cost, column(f"{job}_q", q, most=1), strict=True)
    return np.array([planning.Action(time=time, cost=cost, q=q) for time, cost, q in each])


rows = {name: column(name) for name in ("replace_time", "failure_time")}
rows["replace_cost"] = column("replace_cost", replace_cost)
rows["failure_cost"] = column("failure_cost", failure_cost_ratio * rows["replace_cost"])
rows["alpha"] = column("alpha", 1, most=1)
priced = objective == "cost" or "replace_cost" in sheet or "failure_cost" in sheet
light = {
    "service": actions("service", service_time_share, service_cost_share, service_q),
    "repair": actions("repair", repair_time_share, repair_cost_share, repair_q),
}
if coefficient:
    light_times = [[action.time for action in light[job]] for job in light]
    rows["failure_time"][:] = coefficient * np.mean([*light_times, rows["replace_time"]])


def system(allowed):
    """The machine, with each lighter job on the subsystems where it is `allowed`."""
    fields = rows | {job: np.where(allowed(job), light[job], None) for job in light}
    parts = [
        planning.Subsystem(name, wo.Weibull(shape, scale), **{k: fields[k][i] for k in fields})
        for i, (name, shape, scale) in enumerate(
            zip(listed, sheet["shape"], sheet["scale"], strict=True)
        )
    ]
    shared = {"downtime_cost": downtime_cost, "stop_time": stop_time}
    return planning.System(parts, side_by_side=side_by_side, **shared)


bare = system(lambda job: False)
machine = system(lambda job: use_assumed | ~blank(f"{job}_q"))
hopeful = system(lambda job: use_assumed | ~blank(f"{job}_q") | (sheet["shape"] > 1))

# %% tags=["hide-input", "report"]
# Each subsystem's best age on its own, for the same objective and floor.
planned, failed = rows["replace_time"] + stop_time, rows["failure_time"]
if objective == "cost":
    planned = rows["replace_cost"] + downtime_cost * planned
    failed = rows["failure_cost"] + downtime_cost * failed
with np.errstate(all="ignore"):
    level = np.where(sheet["shape"] > 1, planned / ((sheet["shape"] - 1) * failed), np.inf)
    due = sheet["scale"] * np.fmin(level, -np.log(floor)) ** (1 / sheet["shape"])

aim = {"objective": objective, "floor": floor}
cycle, repeating = aim | {"stops": stops, "period": period, "exact": exact}, None
try:
    if not (calendar or window):
        repeating = planning.optimise(machine, **cycle)
except wo.InputError:
    if not exact:
        raise  # otherwise a calendar takes more stops, and parts that never wear
from_today = not repeating or (exact and ("age" in sheet or "interval" in sheet))
times = calendar or (period or 0) * np.arange(1, stops + 1)
if not (calendar or period):
    soonest = np.min(due, where=(due > 0) & (due < np.inf), initial=10 * sheet["scale"].min())
    times = float(f"{soonest / 4:.1g}") * np.arange(max(stops, 24))
today = aim | {"calendar": times, "ages": column("age"), "window": window}
spacing = np.diff(times).mean() if len(times) > 1 else times[0]

# %% [markdown]
r"""
We plan with the actions that the table gives, and with replacement alone. A third plan, only a
what-if, adds the assumed actions. All are judged in running time, by (K6), so the kiln's gain and
risk differ from those that (K4) gave above.

The results `advised_plan` and `advised_times`, and the file `plan.csv`, hold the advice. With a
calendar, `plan`, `availability` and `cost_rate` describe the same plan. Without one they describe
the best repeating plan, at `best_period`, if there is one.
"""


# %% tags=["hide-input", "report"]
def best_for(system, **search):
    if from_today:
        return planning.optimise_calendar(system, **today | {"time_limit": time_limit} | search)
    return planning.optimise(system, **cycle)


def in_world(plan, change, **changes):
    """The same plan, after a `change` to each subsystem."""
    parts = [replace(part, **change(part)) for part in plan.system.subsystems]
    world = replace(plan.system, subsystems=parts, **changes)
    if from_today:
        return planning.evaluate_calendar(world, plan.actions, **today)
    return planning.evaluate(world, plan.actions, period=plan.period, exact=exact)


def weaker(part):
    jobs = {"service": part.service, "repair": part.repair}
    return {name: replace(job, q=(1 + job.q) / 2) for name, job in jobs.items() if job}


def letters(plan):
    return np.array([list(stop) for stop in plan.actions])


best = best_for(machine) if from_today else repeating
lighter, made = np.isin(letters(best), ["S", "P"]).any(), np.flatnonzero(best.stop_time)
simple, hoped, brief = best, best, {"time_limit": time_limit / 4}
with suppress(wo.InputError):  # replacement alone may not fit the window and keep the floor
    simple = best_for(bare) if lighter else best
with suppress(wo.InputError):  # too many plans to compare
    hoped = best if hopeful == machine else best_for(hopeful, tolerance=0.1, **brief)

# %% tags=["hide-input", "report"]
present = None
if "interval" in sheet and present_plan:
    doubts.append("The intervals in the table are not used, since present_plan is given.")
elif "interval" in sheet and from_today:
    doubts.append("Your present plan is taken to do each job at the stop nearest its interval.")
    gaps, age, present_plan = np.diff(times, prepend=0), today["ages"], []
    for gap, ahead in zip(gaps, [*gaps[1:], gaps[-1]], strict=True):
        now = age + gap + ahead / 2 >= np.where(
            sheet["interval"] > 0, sheet["interval"], np.inf
        )
        age = np.where(now, 0, age + gap)
        present_plan.append("".join(np.where(now, "R", "-")))
if present_plan:
    try:
        present = planning.evaluate_calendar(machine, present_plan, **today)
    except wo.InputError as error:
        raise wo.InputError(f"in present_plan, {error}") from None


# %% tags=["hide-input", "report"]
def wear(plan):
    """The age and the reliability of each subsystem just before each stop."""
    ages = plan.ages + np.diff(plan.calendar, prepend=0)[:, None]
    return ages, wo.Weibull(sheet["shape"], sheet["scale"]).sf(ages)


def breaks_floor(plan):
    return wear(plan)[1][1:].min(initial=1) < floor - 1e-9


def simulated(plan):
    events = len(sheet) * (len(plan.actions) + max(plan.failures.sum(), simple.failures.sum()))
    if events >= 10_000:
        return np.nan
    return planning.simulate(
        plan, int(np.clip(1e6 / events, 100, 20_000)), rng=seed
    ).availability


def some(names, most=3):
    first = ", ".join(x if len(x) <= 36 else f"{x[:23]}…{x[-12:]}" for x in names[:most])
    return f"{first} and {len(names) - most} more" if len(names) > most else first


# %% tags=["hide-input", "report"]
def overloaded(plan):
    return not from_today and plan.overloaded.any()


def burden(plan):
    if from_today:
        return plan.total
    return plan.cost_rate if objective == "cost" else 1 - plan.availability


def amount(value):
    return money(value) if objective == "cost" else page.when(value, unit)


def shown(plan):
    if overloaded(plan):
        return "n/a (too many failures)"
    if from_today or objective == "cost":
        return amount(burden(plan))
    return percent(plan.availability, decimals)


def gain(plan, against):
    return 1 - burden(plan) / burden(against) if burden(against) else 0.0


def trade(plan, against):
    """What lighter actions gain, beside what they risk."""
    let_down = in_world(plan, weaker)
    risk = "failures swamp that plan" if overloaded(let_down) else f"it is {shown(let_down)}"
    worse = -gain(let_down, against) > gain(plan, against)
    return f"""the {measure} goes from {shown(against)} to {shown(plan)}. If they remove only half as
    much age, {risk}{": the risk is larger than the gain" if worse else ""}."""


decimals = 2 if best.availability < 0.999 else 4
measure = f"cost {per(unit)} of uptime" if objective == "cost" else "availability"
if from_today:
    measure = f"total {'cost' if objective == 'cost' else 'downtime'}"

# %% tags=["hide-input", "report"]
headline, *details = (best if priced else replace(best, cost=0)).summary(unit)
benefit = np.nan if overloaded(best) else max(gain(best, simple), 0)
promise = np.nan if overloaded(best) else max(gain(hoped, best), 0)
conclusion = "replacement alone for now" if promise >= 0.001 else "replacement alone is enough"
if benefit >= 0.001 or (lighter and simple is best):
    conclusion = "lighter actions pay"
if present:
    ahead = gain(best, present)
    verdict = (
        f"ours saves {percent(ahead)}"
        if ahead >= 0.01
        else "there is little reason to change it"
    )
    if present.stop_time.max() > (window or np.inf) * (1 + 1e-9) or breaks_floor(present):
        verdict = "yours breaks the window or the floor"
    details.insert(
        1,
        f"Its {measure} is {shown(best)}, against {shown(present)} for your present plan: {verdict}.",
    )

# %% tags=["hide-input", "report"]
# How urgent is the next stop? Plan again without it.
if from_today and made.size and (passed := made[0] + 1) < len(times) - 1:
    with suppress(wo.InputError):  # the floor may allow no delay
        rest = best_for(machine, calendar=times[passed:], **brief)
        idle = ["-" * len(sheet)] * passed
        late = planning.evaluate_calendar(machine, [*idle, *rest.actions], **today)
        extra = late.total - best.total
        if extra > 0 and max(best.gap, rest.gap) <= 0.01 and not breaks_floor(late):
            details.insert(
                0,
                f"""Passing over that stop would add about {amount(float(f"{extra:.2g}"))} to the {measure}.
                The next chance is at {page.when(times[passed], unit)}.""",
            )

# %% tags=["hide-input", "report"]
if lighter:
    guessed = [
        name
        for name in LIGHT
        if (blank(name) & (letters(best) == "SP"[name[0] == "r"])).any()
        and (objective == "cost" or "cost" not in name)
    ]
    if guessed:
        headline += f" The plan rests on assumed values of {some(guessed)}."
    else:
        headline += " The plan counts on service and repair working as the table says."
    if simple is not best and not overloaded(best):
        details.append(f"With service and repair, not replacement alone, {trade(best, simple)}")
    if breaks_floor(in_world(best, weaker)):
        doubts.append("If service and repair do half as much, the plan breaks your floor.")
if promise >= 0.001:
    details.append(
        f"""A what-if, not advice: with service and repair of an assumed effect, {trade(hoped, best)}
        To plan with them, measure them and fill in service_q and repair_q."""
    )

# %% tags=["hide-input", "report"]
everyone, futile = sheet["subsystem"], np.isinf(due).all() and not overloaded(best)
if futile:
    headline = "No planned stop pays: mend failures as they come."
    details = ["No subsystem wears out in a way that replacement would pay for.", *details]
    if made.size:
        details.insert(1, "The rest applies only if a rule demands a full overhaul.")
elif not from_today:
    doubts.append(
        "This plan uses no present ages. To start from today, give them and a calendar."
    )
    if (early := due > 1.5 * best.calendar[-1]).any():
        doubts.append(
            f"""Only so that the plan can repeat, its last stop replaces {some(everyone[early])} long
            before there is any need. Leave that out, or plan on a calendar."""
        )
elif len(times) == 1:
    second = page.when(times[0] + spacing, unit)
    headline = f"If you can stop again at {second}, {headline[0].lower()}{headline[1:]}"
    doubts.append(
        "That second chance is our guess, and decides the work. Add yours to calendar."
    )
elif not calendar:
    headline = f"If the plant is free to stop, {headline[0].lower()}{headline[1:]}"
    doubts.append(
        f"""No calendar was given, so the plant is taken to be free to stop every
        {page.when(spacing, unit)} of running."""
    )

# %% tags=["hide-input", "report"]
barred = rows["replace_time"] + stop_time > (window or np.inf) * (1 + 1e-12)
if (urgent := barred & (today["ages"] + times[-1] > due)).any():
    free = best_for(bare, window=None, **brief)
    held = planning.evaluate_calendar(machine, best.actions, **today | {"window": None})
    if gain(free, held) >= 0.01:
        headline = f"""Seek a longer stop: the window is too short to replace {some(everyone[urgent])}.
        If it must stand, {headline[0].lower()}{headline[1:]}"""
        details.insert(
            0,
            f"""Without the window, stops of up to {page.when(free.stop_time.max(), unit)} cut the {measure} by
            {percent(gain(free, held), 0)}. All that follows keeps to the window.""",
        )
    else:
        doubts.append(f"The window is too short ever to replace {some(everyone[urgent])}.")

# %% tags=["hide-input", "report"]
if from_today and not futile:
    if times[-1] < due.min():
        doubts.append(
            f"""The calendar ends before any subsystem's best interval. Check that it is in {unit},
            and do not read its availability as that of the long run."""
        )
    if blank("age").any():
        who = "any subsystem" if blank("age").all() else some(everyone[blank("age")])
        doubts.append(f"No age is given for {who}, so it is taken to be new.")
    if (overdue := (letters(best)[0] != "-") & (today["ages"] > due) & (times[0] > 0)).any():
        chance = percent(-np.expm1(-best.failures[0, overdue].sum()), 0)
        doubts.append(
            f"""Already overdue: {some(everyone[overdue])}. The chance of a failure among them before
            the first chance to stop is {chance}. Put an earlier time in the calendar if you can."""
        )
    if (under := wear(best)[1][0] < floor).any():
        doubts.append(f"Below your floor before the first stop: {some(everyone[under])}.")
    if (needless := (sheet["shape"] <= 1) & (letters(best) != "-").any(axis=0)).any():
        doubts.append(
            f"Only the floor calls for work on {some(everyone[needless])}: it prevents no failures."
        )
    if best.gap > 0.02:
        doubts.append("The search was cut short. A longer time_limit may find a better plan.")

# %% tags=["hide-input", "report"]
if priced and (missing := sorted(assumed & {"replace_cost", "failure_cost"})):
    kinds = " and ".join(
        {"failure_cost": "failures", "replace_cost": "replacements"}[x] for x in missing
    )
    doubts.append(f"The cost rests on assumed prices for {kinds}, where the table gives none.")
if objective == "cost" and not downtime_cost:
    doubts.append("Lost production is taken to cost nothing: give a downtime_cost.")
if objective != "cost" and priced and made.size:
    doubts.append(
        "The plan seeks availability at any price. To weigh costs, set objective to cost."
    )
if not stop_time and made.size:
    doubts.append(
        "Cooling down and starting up take no time here: a stop_time favours fewer stops."
    )
if not (exact or from_today):
    doubts.append(
        "The paper's formula lets parts age during repairs. Set exact for a better plan."
    )
if side_by_side and made.size and (letters(best)[made[0]] != "-").sum() > 1:
    queued = in_world(best, lambda part: {}, side_by_side=False).stop_time[made[0]]
    doubts.append(
        f"Each job needs a crew of its own. With one crew the first stop takes {page.when(queued, unit)}."
    )
if overloaded(best):
    conclusion, doubts = "the formula does not apply", ["Do not use the plan below."]
page.advise([headline, *details], doubts)


# %% tags=["hide-input", "report"]
def each_job(what):
    """The time or the cost of the advised job, by stop and subsystem."""
    lighter = [[getattr(action, what) for action in light[job]] for job in light]
    chosen = [letters(best) == letter for letter in "SPR"]
    return np.select(chosen, [*lighter, rows[f"replace_{what}"]]).ravel()


WORDS = {"-": "leave", "S": "service", "P": "repair", "R": "replace"}
stop, part = np.indices(best.failures.shape).reshape(2, -1)
listing = {
    "stop": stop + 1,
    f"starts at ({unit})": best.to_frame()["start"].to_numpy()[stop],
    f"stop lasts ({unit})": best.stop_time[stop],
    "subsystem": everyone[part],
    "action": np.array([WORDS[letter] for letter in "".join(best.actions)]),
    "reliability before": wear(best)[1].ravel(),
    "expected failures since last stop": best.failures.ravel(),
    f"age before ({unit})": wear(best)[0].ravel(),
    f"job takes ({unit})": each_job("time"),
} | ({"job costs": each_job("cost")} if priced else {})
if from_today and made.size:
    jobs = np.flatnonzero((stop == made[0]) & (listing["action"] != "leave"))
    work = {
        "Subsystem": np.array([some([name]) for name in listed])[part],
        "Job": listing["action"],
        "Age then": wear(best)[0].ravel(),
        "Takes": each_job("time"),
    } | ({"Costs": each_job("cost")} if priced else {})
    which = "its jobs" if len(jobs) <= 10 else f"10 of the {len(jobs)} jobs in `plan.csv`"
    page.table(
        {name: values[jobs[:10]].tolist() for name, values in work.items()},
        f"**The next stop**: {which}, with times in {plain(unit)}.",
    )

# %% tags=["hide-input", "report"]
work = best.to_frame().iloc[made[1:] if from_today else made]
jobs = work[["replace", "repair", "service"]].map(
    lambda x: "all" if len(x) == len(sheet) > 1 else some(x, 6 if len(sheet) <= 8 else 2)
)
if len(work) and not (from_today and len(sheet) > 12):  # then only plan.csv has room
    room, most = (250, 3) if from_today else (600, 12)  # the letters and rows that a page holds
    fits = (jobs.sum(axis=1).map(len).cumsum() <= room).sum()
    first = work.assign(**jobs)[: np.clip(fits, 1, most)]
    page.table(
        {f"Starts ({unit})": first["start"], f"Lasts ({unit})": first["duration"]}
        | {job.capitalize(): first[job] for job in jobs if first[job].any()},
        f"""**{"Later stops" if from_today else "The stops"}**, in {"running " if exact or from_today else ""}time
        from {"now" if from_today else "the start of a round"}.
        {f"For the other {len(work) - len(first)}, see `plan.csv`." if len(first) < len(work) else ""}""",
    )
page.export("plan.csv", listing)

# %% tags=["hide-input", "report"]
plans = {"Advised": best} | ({"Your present plan": present} if present else {})
panels = np.atleast_1d(
    page.axes(1, len(plans), sharey=True, height=1.2 + 0.16 * min(len(sheet), 20))
)
for ax, (name, plan) in zip(panels, plans.items(), strict=True):
    plan.plot(ax, unit=unit).set_title(name if present else "", loc="left", pad=18)
    ax.label_outer()
    ax.locator_params(axis="x", nbins=3 if present else 5)
page.figure(
    "The jobs from now on. Thick grey lines are stops, and thin ones chances that are passed over."
    if from_today
    else "One round of the plan. The stops are in grey.",
    alt="A schedule with a row for each subsystem, and a symbol for each job.",
)

# %% [markdown] tags=["report"]
r"""
### Checks
"""

# %% tags=["hide-input", "report"]
if simple is not best:
    plans["Replacement alone"] = simple
worlds = {
    "if failures take twice as long": lambda p: {"failure_time": 2 * p.failure_time},
    "if lives are 20% shorter": lambda p: {
        "life": wo.Weibull(p.life.shape, 0.8 * p.life.scale)
    },
}
found, played = {}, {name: simulated(plan) for name, plan in plans.items()}
title = f"{measure[0].upper()}{measure[1:]}"
for name, plan in plans.items():
    found[name] = checks = {
        "Availability": percent(plan.availability, decimals),
        "Availability, simulated": percent(played[name], decimals)
        if played[name] > 0
        else "n/a",
        "Lowest reliability": f"{wear(plan)[1].min():.2f}",
    }
    if priced:
        checks[f"Cost {per(unit)} of uptime"] = money(plan.cost_rate)
    checks[title] = shown(plan)
    if from_today:
        checks["… of which, for life used"] = amount(round(plan.used_life.sum(), 6))
    checks |= {f"{title} {case}": shown(in_world(plan, how)) for case, how in worlds.items()}
caption = "What the plan achieves, and how that changes if the table is too hopeful."
if from_today:
    caption = f"""Totals run to the end of the calendar, and charge for the life that each part has used
    by then. Later chances to stop are taken to come every {page.when(spacing, plain(unit))}."""
weakest = listed[wear(best)[1].min(axis=0).argmin()]
caption += f" The least reliable part in our plan is {plain(some([weakest]))}."
if from_today and repeating:
    caption += """ In `results.json` ours is `advised_plan`: `plan` and its figures describe
    another, which starts new and repeats."""
page.table(
    {"Measure": list(found["Advised"])} | {name: x.values() for name, x in found.items()},
    caption,
)

# %% tags=["hide-input", "report"]
inputs = {
    "Subsystem": [some([x]) for x in listed],
    "Shape": sheet["shape"],
    "Scale": sheet["scale"],
} | ({"Age": today["ages"]} if from_today else {})
used = ["replace_time", "failure_time", *(["replace_cost", "failure_cost"] if priced else [])]
inputs |= {name.replace("_", " ").capitalize(): rows[name] for name in used}
for job in light:
    if any(given := [getattr(part, job) for part in machine.subsystems]):
        inputs[f"{job.capitalize()} q"] = [action and action.q for action in given]
count = len(sheet) if len(sheet) <= 8 else 3
page.table(
    {name: values[:count] for name, values in inputs.items()},
    f"""{"The" if count == len(sheet) else f"The first {count} of the {len(sheet):,}"} subsystems, with times in
    {plain(unit)}{", and assumed values where the table gives none" if use_assumed or assumed & set(used) else ""}.
    {" ".join(map(plain, sheet.notes)) if data else "The table is `kiln.csv`, whose shapes are our inference."}""",
)
stored = repeating or best
page.record(
    conclusion=conclusion,
    best_period=repeating.period if repeating else np.nan,
    availability=stored.availability,
    cost_rate=stored.cost_rate,
    saving=benefit,
    simulated_availability=played["Advised"] if stored is best else simulated(stored),
    lowest_reliability=wear(stored)[1].min(),
    plan=list(stored.actions),
    advised_plan=list(best.actions),
    advised_times=best.calendar,
    saving_on_present=gain(best, present) if present else np.nan,
)

# %% [markdown] tags=["report"]
r"""
### Assumptions

- Lives are Weibull, known and independent. Every failure stops the machine, and mending it leaves
  the part as old as it was. If a failed part is renewed instead, plan again with its new age.
- A service or a planned repair removes a fixed share of a part's age, however often it is done.
- Reliability is the chance that a new part would reach the same state of wear without failing.
"""

# %% [markdown]
r"""
## Summary

- One part's best interval balances planned against unplanned downtime, and needs a rising hazard.
- Count running time, which makes the expected downtime exact.
- Judge a plan fairly: make it end as it began, or charge it for the life that it has used.
- Service and repair pay only if they remove enough age for what they take. A plan that counts on
  them can lose far more than it stood to gain.

Plants also do planned work during breakdowns, and share crews among jobs. This model does neither.
It also knows a part only by its age; [Condition monitoring](condition-monitoring.ipynb) plans from
measured wear.

## Further reading
"""

# %% tags=["remove-input"]
page.further_reading(
    barlow1960="The usual source for periodic replacement with minimal repair.",
    kijima1989="The models of virtual age.",
    tsai2004="Another study that plans the PM of several components by their availability.",
    dekker1997="A review of economic dependence.",
    jardine2013="A textbook for engineers.",
)

# %% [markdown] tags=["exercise"]
r"""
## Exercises

**Exercise 1 (easy, by hand).** A fan has a Weibull life with shape 2 and scale 624 hours.
Replacing it takes 25 hours, and a failure 100. Solve (K2) for its best interval. Show that at any
root of (K2) the availability is $1 - t_b h(T)$, and evaluate it.
"""

# %% [markdown] tags=["solution"]
r"""
With $H = T^2/\eta^2$ and $h = 2T/\eta^2$, (K2) becomes $T^2 + 2t_aT = \eta^2 t_a/t_b$. So
$T = \sqrt{25^2 + 312^2} - 25 = 288$. At a root, $(1 - t_b h)(T + t_a) = T - t_b H$; divide by
$T + t_a$, and the right side is $A$. Here it is $1 - 100 \cdot 576/624^2$.
"""

# %% tags=["solution"]
fan = wo.pm_interval(wo.Weibull(2, 624), replace_time=25, failure_time=100)
assert np.allclose([fan.interval, fan.availability], [288, 1 - 100 * 576 / 624**2])
page.answer(f"{num(fan.interval)} hours, for an availability of {percent(fan.availability)}.")

# %% [markdown] tags=["exercise"]
r"""
**Exercise 2 (easy, new parameters).** A safety rule says that no subsystem of `kiln()` may fall
below a reliability of 0.9. What is the longest period that any plan could have? Find the best
plan and period for six stops. How much availability does the rule cost?
"""

# %% [markdown] tags=["solution"]
r"""
Even a new subsystem must last one period, so the period cannot exceed the earliest age at which
one falls to 0.9. That is the bearing's, $1300\,(-\ln 0.9)^{1/1.8}$.
"""

# %% tags=["solution"]
free, safe = (planning.optimise(kiln(), stops=6, floor=level) for level in (0, 0.9))
longest = wo.Weibull(shapes, scales).ppf(0.1).min()
assert np.isclose(longest, 1300 * (-np.log(0.9)) ** (1 / 1.8)) and safe.period < longest + 1e-6
page.answer(
    f"""At most {num(longest)} hours. The best plan has a period of {num(safe.period)} hours, and
    the availability falls from {percent(free.availability)} to {percent(safe.availability)}."""
)

# %% [markdown] tags=["exercise"]
r"""
**Exercise 3 (harder, a derivation).** Use (K6) to find the best running time $T^*$ for one part
with a Weibull life, and evaluate it for the kiln's bearing. Then show that the charge (K7) never
falls before $T^*$. Why is a charge in proportion to age, $t_a V/T^*$, too low?
"""

# %% [markdown] tags=["solution"]
r"""
The availability is $1/(1 + g)$ with $g = (t_a + t_b H)/T$, which is least where
$T h - H = t_a/t_b$. For the Weibull, $Th = \beta H$, so $H = t_a/((\beta - 1)\,t_b)$. This is
periodic replacement with times in place of costs.

At that age $g = t_b h(T^*)$. So $B'(V) = t_b\,(h(T^*) - h(V))$, which is positive but shrinks as
the hazard rises. The charge thus lies above the straight line from 0 to $t_a$: the hours that a
part has used were its best ones.
"""

# %% tags=["solution"]
meter = wo.periodic_replacement(wo.Weibull(1.8, 1300), planned_cost=30, repair_cost=90)
assert np.isclose(meter.age, 1300 * (30 / (0.8 * 90)) ** (1 / 1.8))
page.answer(
    f"""{num(meter.age)} running hours and {percent(1 / (1 + meter.cost_rate))}, against
    {num(bearing.interval)} hours and {percent(bearing.availability)} by (K1)."""
)

# %% [markdown] tags=["exercise"]
r"""
**Exercise 4 (harder, other data).** Imagine a drive made of a fan and a motor from Meeker and
Escobar's data, as in [Age replacement](age-replacement.ipynb): `genfan`, and `imotor` at
`temp == 170`, both from `page.dataset("survival", ...)`. Fit a Weibull to each. Let a replacement
take 10 hours and a failure 60, with no other actions. Find the best plans with 1, 4 and 16 stops.
Why does the availability rise with the number of stops?
"""

# %% [markdown] tags=["solution"]
r"""
The fan hardly ages, so replacing it is nearly all waste, yet the last stop must do so. More stops
spread that waste over a longer plan, and let the period approach the motor's own best interval.
"""

# %% tags=["solution"]
fans = page.dataset("survival", "genfan")
motors = page.dataset("survival", "imotor").query("temp == 170")
records = {"fan": (fans["hours"], fans["status"]), "motor": (motors["time"], motors["status"])}
drive = planning.System(
    [
        planning.Subsystem(
            name, wo.fit(wo.Weibull, *record).model, replace_time=10, failure_time=60
        )
        for name, record in records.items()
    ]
)
cycles = [planning.optimise(drive, stops=count) for count in (1, 4, 16)]
assert all(plan.actions[:-1] == ("-R",) * (len(plan.actions) - 1) for plan in cycles)
page.answer(
    "Replace the motor at every stop, and the fan at the last. Availabilities and periods: "
    + "; ".join(f"{percent(p.availability, 2)} at {num(p.period)} hours" for p in cycles)
    + "."
)

# %% [markdown] tags=["exercise"]
r"""
**Exercise 5 (harder, new parameters).** The plant of `crews` and `worn` has orders to fill, and
wants no stop longer than 120 hours. Which subsystem can then never be replaced? Plan with that
`window`, and compare the expected downtime. Was the rule wise?
"""

# %% [markdown] tags=["solution"]
r"""
The lining needs $48 + 80 = 128$ hours. Left alone it fails ever more often, and each failure stops
the kiln for 240 hours, at a time that nobody chose.
"""

# %% tags=["solution"]
hurried = planning.optimise_calendar(crews, window=120, **worn)
assert {stop[4] for stop in hurried.actions} == {"-"} and hurried.downtime > coming.downtime
page.answer(
    f"""The lining. The downtime rises from {num(coming.downtime, 3)} to {num(hurried.downtime, 3)}
    hours, so the rule defeats its purpose."""
)
