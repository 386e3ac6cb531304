# %% [markdown]
r"""
# Systems

A pumping station has three pumps, of which two must run, and one controller. There is money for
one more piece of equipment. The pumps fail more often than the controller does. **Should the
money buy a fourth pump, or a second controller?**

You will compute a system's reliability from those of its parts, find the failures that stop it,
rank the parts by importance, and see how repair and common causes of failure change the result. You need
the multiplication rule for independent events, the binomial distribution, and the survival
function and hazard from [Lifetimes](lifetimes.ipynb). The chapter rests on none of the book's
papers. For an answer alone, go to [Your system](#Your-system).
"""

# %% tags=["hide-input", "report"]
import math
from itertools import product
from typing import Optional

import numpy as np

import wearout as wo
from wearout import page
from wearout.app import reports
from wearout.markov import state_diagram
from wearout.page import num
from wearout.systems import BlockDiagram, k_out_of_n, parallel, series

page.start()

# %% [markdown]
r"""
## Series and parallel

A *mission* is a period of length $t$ during which nothing is repaired. A system has $n$
components, each either working or failed. Component $i$ survives the mission with probability
$R_i$, its *reliability*, which is its survival function at $t$. It fails with probability
$Q_i = 1 - R_i$, its *unreliability*. We want the system's reliability $R$, and for now we assume
that **components fail independently**.

A *reliability block diagram* (RBD) shows what the system needs. Each component is a block, and the
system works as long as some route from left to right passes through working blocks only. The diagram
shows the logic, which may differ from the layout of the pipes or wires. Take two valves on one pipe.
To let water through, both must open, so the blocks are in series. To stop the water, only one must
close, so for that task the blocks are in parallel.
"""

# %% tags=["hide-input"]
rails = np.array([(0, 0), (0.5, 0), (0.5, 1), (3.5, 1), (3.5, 0), (4, 0)])
axis, loop = [(0, 0), (4, 0)], [rails, rails * (1, -1)]
corners = [(1.25, 1), (1.25, -1), (2, 0), (2.75, 1), (2.75, -1)]
drawings = {
    "Series": ([(1, 0), (2, 0), (3, 0)], [axis]),
    "Parallel": ([(2, 1), (2, 0), (2, -1)], [*loop, axis]),
    "Bridge": (corners, [*loop, [(2, -1), (2, 1)]]),
}
box = {"boxstyle": "square,pad=0.45", "facecolor": "#E3F0F8", "edgecolor": page.COLOURS[0]}
for ax, title in zip(page.axes(1, 3, height=2), drawings, strict=True):
    blocks, wires = drawings[title]
    for wire in wires:
        ax.plot(*np.transpose(wire), color="0.25", linewidth=1.2)
    for name, place in zip("ABCDE", blocks, strict=False):
        ax.text(*place, name, ha="center", va="center", bbox=box)
    ax.set(title=title, xlim=(-0.3, 4.3), ylim=(-1.5, 1.5))
    ax.axis("off")
page.figure(
    "Three block diagrams. In the bridge, a route may cross through C in either direction.",
    alt="Three blocks in a row; three on separate branches; two branches joined by a fifth block.",
)

# %% [markdown]
r"""
A *series* system needs every component. The probabilities of independent events multiply, so

$$
R = R_1 R_2 \cdots R_n. \tag{Y1}
$$

The system is never more reliable than its worst component, and each added component lowers $R$. For
example, 100 components of reliability 0.99 give only $0.99^{100} = 0.37$.

If component $i$ has the constant failure rate $\lambda_i$, then $R_i = e^{-\lambda_i t}$, and (Y1) gives
$R = e^{-(\lambda_1 + \dots + \lambda_n)t}$. So **in series, failure rates add**. The same is true of hazards
that change with age. Predicting a product's failure rate by adding those of its parts is called the
*parts count* method.

A *parallel* system needs only one component. It fails only if all of them fail, which has the
probability $Q_1 Q_2 \cdots Q_n$. So

$$
R = 1 - Q_1 Q_2 \cdots Q_n. \tag{Y2}
$$

The system is at least as reliable as its best component. Having more components than are needed is *redundancy*.
Here it is *active redundancy*: all of them run, and can fail, all the time. In *standby
redundancy* the extra ones wait until they are needed, which is the subject of
[a later chapter](standby.ipynb).

Many diagrams can be reduced a group at a time. Two pumps of reliability 0.9 in parallel act as one
block of $1 - 0.1^2 = 0.99$. In series with a valve of 0.95, they give $0.99 \times 0.95$. The
library's `series` and `parallel` nest just as the blocks do:
"""

# %%
series([parallel([0.9, 0.9]), 0.95])

# %% [markdown]
r"""
## k-out-of-n systems

A *$k$-out-of-$n$* system works while at least $k$ of its $n$ components work. A series system is the
case $k = n$, and a parallel system is the case $k = 1$. Safety engineers call this *MooN voting*, for
"M out of N", so our pumps are 2oo3. A plant engineer would call them *N+1*, because there is one
more pump than is needed.

If all components have the same reliability $r$, the number $j$ that survive has a binomial
distribution. We add its probabilities from $j = k$ to $n$:

$$
R = \sum_{j=k}^{n} \binom{n}{j}\, r^j (1 - r)^{n-j}. \tag{Y3}
$$

Let each pump have $r = 0.9$. All three survive with probability 0.729, and exactly two with
probability $3 \times 0.81 \times 0.1 = 0.243$, so $R = 0.729 + 0.243 = 0.972$. Here is (Y3) in code, beside the
library's version, which also allows components of different reliabilities.
"""


# %%
def at_least(k, n, r):
    return sum(math.comb(n, j) * r**j * (1 - r) ** (n - j) for j in range(k, n + 1))


at_least(2, 3, 0.9), k_out_of_n(2, [0.9, 0.9, 0.9])

# %% [markdown]
r"""
Now we can answer the opening question. The station is that block of pumps in series with the
controller, whose reliability we take to be 0.97.
"""

# %%
{
    "as it is": series([at_least(2, 3, 0.9), 0.97]),
    "a fourth pump": series([at_least(2, 4, 0.9), 0.97]),
    "a second controller": series([at_least(2, 3, 0.9), parallel([0.97, 0.97])]),
}

# %% [markdown]
r"""
**The second controller is better**, although a pump is over three times as likely to fail. The reason
is that the pumps already have redundancy, while the controller has none.

We can also compute each gain directly. It is the probability that the old station would have failed,
but the new unit saves it.

- A fourth pump saves the station if it survives (0.9), exactly one of the three old pumps survives
  ($3 \times 0.9 \times 0.1^2$), and the controller works (0.97).
- A second controller saves it if it survives (0.97), enough pumps work (0.972), and the old
  controller has failed (0.03).
"""

# %%
one_left, enough = 3 * 0.9 * 0.1**2, at_least(2, 3, 0.9)
{"gain from a pump": 0.9 * one_left * 0.97, "gain from a controller": 0.97 * enough * 0.03}

# %% [markdown]
r"""
### The length of the mission

With a constant hazard $\lambda$, each component has $r = e^{-\lambda t}$ and the mean life
$1/\lambda$, and (Y3) becomes the survival function of the system. We can also find the system's mean life,
or *mean time to failure* (MTTF). At first $n$ components work. Their failure rates add up to
$n\lambda$, so the mean time to the first failure is $1/(n\lambda)$. An exponential life is memoryless, so
the $n - 1$ survivors are as good as new, and the mean time to the next failure is $1/((n - 1)\lambda)$.
This continues until $k$ components are left, and the next failure stops the system. Adding these
mean times gives

$$
\text{MTTF} = \sum_{j=k}^{n} \frac{1}{j\lambda}. \tag{Y4}
$$

So a parallel pair lasts $1/2 + 1 = 1.5$ times as long as one component, not twice as long. And 2oo3
lasts only $1/3 + 1/2 = 5/6$ as long. A 2oo3 system is still useful, because it is more reliable
than one component on a short mission. The figure shows this for five components.
"""


# %% tags=["hide-input"]
def voting(k):
    ax, times = page.axes(height=2.8), np.linspace(0, 3, 151)
    ax.plot(times, at_least(k, 5, np.exp(-times)), label=f"{k} out of 5")
    ax.plot(times, np.exp(-times), "--", color="0.35", linewidth=1.2, label="one component")
    ax.set(xlabel="Mission (mean lives of a component)", ylabel="Reliability", xlim=(0, 3))
    ax.legend(loc="upper right")
    mttf, short = sum(1 / j for j in range(k, 6)), at_least(k, 5, np.exp(-0.2))
    return f"{k} out of 5: MTTF {num(mttf, 3)} mean lives; reliability {num(short)} at 0.2"


page.slider(
    voting,
    range(1, 6),
    f"""Three out of five has a shorter MTTF than one component, yet is more reliable on a short
    mission: at 0.2 of a mean life, one component gives only {num(np.exp(-0.2), 3)}. So compare
    redundant designs by their reliability over the mission.""",
    start=3,
    alt="Reliability against mission length for k out of five components, and for a single one.",
)

# %% [markdown]
r"""
## Any diagram

The bridge has no two blocks that are simply in series or in parallel, so it needs a general method.

Write $x_i = 1$ if component $i$ works and $x_i = 0$ if it has failed. The list $x$ of all these is
the *state*. The *structure function* $\phi(x)$ is 1 if the system works in that state, and 0 if
not. In series it is the smallest of the $x_i$, and in parallel the largest. A system is *coherent*
if repairing a component never stops it, and every component matters in at least one state. All the
systems of this chapter are coherent.

A *path set* is a set of components whose working is enough for the system to work. It is
*minimal* if it is no longer a path set when any member is removed. The bridge has four minimal path sets: AD, BE, ACE and
BCD. They determine its structure function: $\phi(x) = 1$ when all the members of at least one of
these sets work.

The probability of a state is a product, with $R_i$ for each component that works and $Q_i$ for each
that does not. The system's reliability is the total probability of the states with $\phi(x) = 1$.
We give the five blocks different reliabilities, and go through all $2^5 = 32$ states, which
Python's `product` lists.
"""

# %%
paths = [["A", "D"], ["B", "E"], ["A", "C", "E"], ["B", "C", "D"]]
reliabilities = {"A": 0.95, "B": 0.9, "C": 0.8, "D": 0.99, "E": 0.95}

total = 0
for state in product([0, 1], repeat=5):
    working, probability = set(), 1
    for name, works in zip("ABCDE", state, strict=True):
        probability *= reliabilities[name] if works else 1 - reliabilities[name]
        if works:
            working.add(name)
    if any(working.issuperset(path) for path in paths):
        total += probability
total

# %% [markdown]
r"""
### Cut sets

A large system has too many states to list, and their sum does not show where it is weak. It is
more useful to ask how the system can fail. A *cut set* is a set of components whose failure is
enough to stop the system; again it is *minimal* if none can be left out. Its number of members is
its *order*, and a cut set of order 1 is a *single point of failure*, like our station's controller.

The library's `BlockDiagram` takes the path sets, and finds the minimal cut sets from them. Check
them against the drawing: removing the blocks of any one cut set breaks every route.
"""

# %%
bridge = BlockDiagram(paths)
bridge

# %% [markdown]
r"""
The system fails exactly when all the members of some minimal cut set have failed. A
[fault tree](fault-trees.ipynb) draws the same logic with gates: an OR over the cut sets, and an AND within each. The probability that
one of several events happens is at most the sum of their probabilities, so

$$
1 - R \le \sum_{\text{minimal cut sets}} \;\prod_{i \text{ in the set}} Q_i. \tag{Y5}
$$

The product is the probability that all the members of one cut set fail. For {A, B} it is
$0.05 \times 0.1 = 0.005$. When failures are rare, two cut sets rarely fail together, so the bound is close
to the true value. Using it as the answer is the *rare-event approximation*. Here is the probability of
each cut set, then their sum, and the exact probability that the bridge fails.
"""

# %%
cuts = {}
for cut in bridge.cut_sets:
    cuts[cut] = math.prod(1 - reliabilities[name] for name in cut)
cuts, {"sum": sum(cuts.values()), "exact": 1 - bridge.reliability(reliabilities)}

# %% [markdown]
r"""
One cut set, {A, B}, gives four fifths of the sum. Each further member multiplies a cut set's
probability by a small number, so look at the lowest orders first.

### Which component matters most?

Write $R(1_i)$ for the system's reliability given that component $i$ works, and $R(0_i)$ for its
reliability given that component $i$ has failed. By the law of total probability,

$$
R = R_i\,R(1_i) + Q_i\,R(0_i).
$$

This is *pivotal decomposition*, or *factoring*, and it solves the bridge by hand. Choose C as the component $i$. If C
works, we can replace it by a wire. Then the parallel pair A, B is in series with the parallel pair D, E.
If C has failed, we can remove it. Then the series line AD is in parallel with the series line BE.
"""

# %%
A, B, C, D, E = reliabilities.values()
with_c = series([parallel([A, B]), parallel([D, E])])
without_c = parallel([A * D, B * E])
{"C works": with_c, "C has failed": without_c, "R": C * with_c + (1 - C) * without_c}

# %% [markdown]
r"""
Substituting $Q_i = 1 - R_i$ gives $R = R(0_i) + R_i\,[R(1_i) - R(0_i)]$. So $R$ is a linear function of
$R_i$. Its slope is
the component's *Birnbaum importance*,

$$
I_i = \frac{\partial R}{\partial R_i} = R(1_i) - R(0_i). \tag{Y6}
$$

A component is *critical* when the other components are in such a state that it alone decides
whether the system works. Only those states count in $R(1_i)$ but not in $R(0_i)$. So $I_i$ is the
probability that component $i$ is critical. For C it is the difference of the first two numbers
above, about 0.003.
"""

# %%
importance = bridge.importance(reliabilities)
importance

# %% [markdown]
r"""
Raising $R_i$ by 0.01 raises $R$ by exactly $0.01\,I_i$. Since $R_i$ can rise by $Q_i$ at most, the
most that can be gained from component $i$ is $I_i Q_i$, its *improvement potential*.
"""

# %% tags=["hide-input"]
q, slopes = 1 - np.array([A, B, C, D, E]), np.array(list(importance.values()))
titles = ["Unreliability, $Q_i$", "Importance, $I_i$", "Potential, $I_i Q_i$"]
panels = page.axes(1, 3, height=2.5, sharey=True)
for ax, title, values in zip(panels, titles, [q, slopes, slopes * q], strict=True):
    ax.barh(list(reliabilities), values)
    ax.set(xlabel=title, ylim=(4.6, -0.6))
page.figure(
    """The bridge's least reliable component, C, is the least worth improving. Importance depends on
    a component's position. A matters most, because its partner B often fails.""",
    alt="Three bar charts by component. C fails most often but has the least importance and potential.",
)

# %% [markdown]
r"""
In a series system $R(0_i) = 0$ and $R(1_i) = R/R_i$, so $I_i = R/R_i$. This is largest for the
smallest $R_i$, so in series the weakest component *is* the most important.
[Allocating reliability](allocation.ipynb) builds on that.

## Repair and availability

If a failed component is repaired, its history alternates between *up* (working) and *down* (failed).
"""

# %% tags=["hide-input"]
ax, events = page.axes(height=1.9), [0, 90, 105, 225, 230, 320, 330, 360]
ax.step(events, [1, 0, 1, 0, 1, 0, 1, 1], where="post")
ax.plot(events[1:-1:2], [1, 1, 1], "X", color=page.COLOURS[1], markersize=9)
for i, hours in enumerate(np.diff(events[:-1])):
    ax.text(events[i] + hours / 2, -0.35 if i % 2 else 1.12, f"{hours} h", ha="center")
ax.set(xlabel="Time (hours)", xlim=(0, 360), ylim=(-0.5, 1.5))
ax.set_yticks([0, 1], ["down", "up"])
page.figure(
    "The history of a repairable component. Each cross is a failure, which starts a repair.",
    alt="A line stays up for 90, 120 and 90 hours, and is down for 15, 5 and 10 hours after each.",
)

# %% [markdown]
r"""
The upper parts of the line are the up times. Their mean, here $(90 + 120 + 90)/3 = 100$ hours, is the
MTTF. For a repairable item it is usually called the *mean time between failures* (MTBF). (Some books
include the repair time in the MTBF. We do not.) The lower parts are the repairs. Their mean, here
$(15 + 5 + 10)/3 = 10$ hours, is the *mean time to repair* (MTTR). Over these three cycles, the component
is up for 300 of 330 hours, or 91% of the time.

The *point availability* $A(t)$ is the probability that the component is up at the time $t$, whether or
not it has failed before. To compute it, let the component fail at the constant rate
$\lambda = 1/\text{MTTF}$, and let a repair end at the constant rate $\mu = 1/\text{MTTR}$. With constant
rates, what happens next depends only on the present state. Such a model is a *continuous-time Markov
chain*. We draw each state, with an arrow for each possible change and its rate. The left diagram is our
component. We will use the right one later.
"""

# %% tags=["hide-input"]
left, right = page.axes(1, 2, height=1.7, width_ratios=[2, 3])
state_diagram({"up": ("λ", "μ"), "down": ()}, left).set_title("One component")
state_diagram({"0 down": ("2λ", "μ"), "1 down": ("λ", "μ"), "2 down": ()}, right)
right.set_title("A parallel pair with one crew")
page.figure(
    "Two Markov chains. In each, the system has failed in the state on the right.",
    alt="States in a row, with failure rates on arrows to the right and repair rates to the left.",
)

# %% [markdown]
r"""
In a short time $\delta$, a working component fails with probability about $\lambda\delta$, and a
failed one returns with probability about $\mu\delta$. The component is up at $t + \delta$ if it was up at $t$
and did not fail, or if it was down and was repaired. So

$$
\begin{aligned}
A(t + \delta) \approx{} & A(t)\,(1 - \lambda\delta) \\
& + (1 - A(t))\,\mu\delta.
\end{aligned}
$$

Subtract $A(t)$, divide by $\delta$ and let $\delta$ tend to 0. This gives the differential equation
$A' = \mu - (\lambda + \mu)\,A$. For a
component that starts out working, the solution is

$$
A(t) = \frac{\mu + \lambda\,e^{-(\lambda + \mu)t}}{\lambda + \mu}, \tag{Y7}
$$

which you can check by differentiating. After a few repair times the exponential term is almost 0.
What remains is the long-run or *steady-state availability*, the fraction of time spent working:

$$
A = \frac{\mu}{\lambda + \mu} = \frac{\text{MTTF}}{\text{MTTF} + \text{MTTR}}. \tag{Y8}
$$

For our component this is $100/110 = 0.91$, as in the history above. To test (Y7), we simulate 5,000
such components. For each, we draw 15 lives and 15 repair times in turn, and add them up to get the
times at which its state changes. It starts up, so it is up after an even number of changes. Here
are the formula and the simulation at 10 hours:
"""

# %%
lam, mu, times = 1 / 100, 1 / 10, np.linspace(0, 100, 101)
available = (mu + lam * np.exp(-(lam + mu) * times)) / (lam + mu)
durations = wo.Exponential([lam, mu] * 15).rvs((5000, 30), rng=1)
changes = durations.cumsum(axis=1)
simulated = np.zeros(len(times))
for i, t in enumerate(times):
    changes_so_far = np.sum(changes <= t, axis=1)
    simulated[i] = np.mean(changes_so_far % 2 == 0)
available[10], simulated[10]

# %% tags=["hide-input"]
ax = page.axes(height=3)
ax.plot(times, available, label="availability (Y7)")
ax.plot(times, np.exp(-lam * times), "-.", label="reliability")
ax.plot(times[::4], simulated[::4], ".", color="black", label="simulation")
page.baseline(ax, mu / (lam + mu), "long run (Y8)")
ax.set(xlabel="Time (hours)", ylabel="Probability", xlim=(0, 100), ylim=(0.3, 1.02))
ax.legend(loc="lower left")
page.figure(
    f"""Availability settles at {num(mu / (lam + mu), 3)}, while reliability, the probability of no failure
    at all, keeps falling. Use availability if each hour of downtime has a cost, and reliability if the
    machine must not stop at all.""",
    alt="Availability drops a little and levels off, matching the simulation. Reliability keeps falling.",
)

# %% [markdown]
r"""
The last form of (Y8) holds for any distributions of life and repair, by the renewal-reward theorem
of [Age replacement](age-replacement.ipynb). [Availability](availability.ipynb) asks which kinds of
downtime it should count.

If every component has its own repair crew, and keeps running while the others are down, the
components stay independent. Then (Y1) to (Y3) hold with availabilities in place of reliabilities.

### Hours lost, and stops a year

Return to our station, and suppose now that every repair starts at once. A pump has an MTBF of
5,000 hours, and the controller has one of 15,000. Every repair takes 24 hours.

An engineer also asks how *often* the station stops. Component $i$ fails once in each cycle of running
and repair, so it has $1/(\text{MTBF}_i + \text{MTTR}_i)$ failures per hour. A failure stops the system
only if the component is critical at that moment. The probability of this is its Birnbaum importance
$I_i$, computed with availabilities in place of reliabilities. We multiply the two and add over the
components, to get the mean number of stops per hour:

$$
w = \sum_i \frac{I_i}{\text{MTBF}_i + \text{MTTR}_i}. \tag{Y9}
$$

A pump is critical when the controller works and exactly one of the other two pumps is down. The
controller is critical when enough pumps work. For a year of 8,760 hours:
"""

# %%
pump, controller = 5000 / 5024, 15000 / 15024  # availabilities, by (Y8)
critical_pump = controller * 2 * pump * (1 - pump)
critical_controller = at_least(2, 3, pump)
stops = 3 * critical_pump / 5024 + critical_controller / 15024
down = 1 - at_least(2, 3, pump) * controller
{"hours down a year": 8760 * down, "stops a year": 8760 * stops}

# %% [markdown]
r"""
The library does this for any diagram. Each group is given as the number of members that must work,
and the list of those members. The station needs both of its two members, and the pumps need two of three.
"""

# %%
pump_names = ["pump 1", "pump 2", "pump 3"]
station = BlockDiagram(
    groups={"station": (2, ["pumps", "controller"]), "pumps": (2, pump_names)}
)
mtbf = {"pump 1": 5000, "pump 2": 5000, "pump 3": 5000, "controller": 15000}
mttr = {"pump 1": 24, "pump 2": 24, "pump 3": 24, "controller": 24}
long_run = station.downtime(mtbf, mttr)
{"hours down a year": 8760 * long_run.unavailability, "stops a year": 8760 * long_run.frequency}

# %% [markdown]
r"""
### Sharing a repair crew

If two components share one crew, they are not independent, because one may have to wait for the other.
We then need the Markov chain of the whole system, which is the right diagram above. Its state is the
number of components that are down. With none down, either can fail, so the rate to the right is
$2\lambda$. With one down it is $\lambda$. The crew does one repair at a time, so both rates to the left
are $\mu$. A chain that moves only between neighbouring states is a *birth-death process*.

Let $p_j$ be the long-run probability that $j$ components are down. The chain moves from state 0 to
state 1 on average $2\lambda\,p_0$ times per hour, and back $\mu\,p_1$ times per hour. Each move to the right
is followed by a move back, so these two numbers are equal. The same holds between states 1 and 2.
This gives the *balance equations*

$$
2\lambda\,p_0 = \mu\,p_1, \qquad \lambda\,p_1 = \mu\,p_2.
$$

With $a = \lambda/\mu$, they say that $p_1 = 2a\,p_0$ and $p_2 = 2a^2 p_0$. The three probabilities add up to 1,
so $p_0 = 1/(1 + 2a + 2a^2)$. The fraction of time for which the pair is down, its *unavailability*, is

$$
p_2 = \frac{2a^2}{1 + 2a + 2a^2}. \tag{Y10}
$$

With the same rates as before, the unavailabilities are:
"""

# %%
a = lam / mu
{
    "one component": lam / (lam + mu),
    "a pair, two crews": (lam / (lam + mu)) ** 2,
    "a pair, one crew": 2 * a**2 / (1 + 2 * a + 2 * a**2),
}

# %% [markdown]
r"""
Sharing the crew about doubles the pair's downtime. Even so, it is down less than a fifth as
much as one component. [Availability](availability.ipynb) solves chains of any form, with matrices.

## Common causes

Independence is the assumption that is most often wrong. Redundant pumps often share a power supply, a
room that can flood, and a technician who makes the same mistake on each. One event that fails several
components is a *common-cause failure* (CCF).

The simplest model of it is the *beta-factor model*. A fraction $\beta$ of each component's failure rate
$\lambda$ comes from events that fail the whole group at once. (This $\beta$ is not the Weibull shape.) So
the common cause acts as one more block, with the failure rate $\beta\lambda$, in series with the group.
Within the group, the components fail independently at the remaining rate $(1 - \beta)\lambda$. For $n$
components in parallel, (Y1) and (Y2) give

$$
R = e^{-\beta\lambda t} \left[ 1 - \left( 1 - e^{-(1-\beta)\lambda t} \right)^n \right]. \tag{Y11}
$$

Take our pumps of reliability $e^{-\lambda t} = 0.9$ again. With $\beta = 0.1$, the two exponentials
in (Y11) are $0.9^{0.1} = 0.9895$ and $0.9^{0.9} = 0.9095$. A pair then fails with probability
0.019, nearly twice the 0.01 of (Y2). With more pumps, the ratio is larger still.
"""

# %% tags=["hide-input"]
ax, n = page.axes(height=3), np.arange(1, 7)
for beta, line in [(0.1, "o-"), (0.01, "s-."), (0, "^:")]:
    common, own = 0.9**beta, 0.9 ** (1 - beta)
    ax.semilogy(n, 1 - common * (1 - (1 - own) ** n), line, label=f"β = {beta}")
ax.set(xlabel="Pumps in parallel", ylabel="Probability that all fail")
ax.legend()
page.figure(
    "With β = 0.1, four pumps fail about 100 times as often as independence predicts.",
    alt="Independent pumps each divide the risk by ten. With a common cause it levels off.",
)

# %% [markdown]
r"""
However many pumps we add, the failure probability stays above $1 - e^{-\beta\lambda t}$, because the common cause is a
single point of failure. What helps then is *separation*, such as another room and another supply,
and *diversity*, such as a pump of another make.

The beta factor returns in [Fault trees](fault-trees.ipynb), [Availability](availability.ipynb) and
[Standby](standby.ipynb).

## Your system

This section gives one of two reports; [Re-running](../book/re-running.md) shows how to get it.

**For your own block diagram**, give a table as `data`. It has a row for each block and each group,
with the columns `name`, `parent`, `needed`, `mtbf` and `mttr`.
[Input files](../book/files.md#block-diagrams) has the rules. The report draws the diagram, and gives
the availability, the hours and money lost, the stops a year, and the block to improve first. If
sharing one repair crew would add over a tenth to the hours lost, it gives that figure too.

**Without `data`**, the report is about a station like ours: any $k$-out-of-$n$ group in series with
one other component. It compares the two purchases by their gain in reliability for each unit of
money, found as in [k-out-of-n systems](#k-out-of-n-systems). It then repeats the comparison with a
beta factor of 0.1.
"""

# %% tags=["parameters"]
# fmt: off
pumps: int = 3  # Pumps installed | count | [1, 12]
needed: int = 2  # Pumps that must work | count | [1, 12]
pump_life: float = 5000.0  # Mean life (MTTF) of a pump | hours | [1, 1e9]
controller_life: float = 15000.0  # Mean life (MTTF) of the controller | hours | [1, 1e9]
mission: float = 500.0  # Time for which the station must run without a visit | hours | [0.01, 1e7]
repair_time: float = 24.0  # Mean time to repair (MTTR), if a crew is at hand | hours | [0.01, 1e5]
pump_cost: float = 1.0  # Price of one more pump | money | [1e-6, 1e15]
controller_cost: float = 1.0  # Price of a second controller | money | [1e-6, 1e15]
data: str = ""  # Your table of blocks, which takes the place of all the above | no unit | file
reading: list[str] = []  # Options for reading the table | no unit | any
downtime_cost: Optional[float] = None  # Loss while the table's system is down | money per hour | [0, 1e15]
yearly_hours: float = 8760.0  # Time for which the table's system is wanted | hours a year | (0, 8784]
# fmt: on

# %% tags=["report"]
case = page.parameters(reports.systems.Case)
study = reports.systems.study(case)
page.advise(study.advice)
study.show()
page.record(**study.advice.results)

# %% [markdown]
r"""
## Summary

- In series, reliabilities multiply and failure rates add. In parallel, failure probabilities multiply.
- Minimal cut sets show how a system can fail. Look for single points of failure first.
- The component most worth improving need not be the least reliable.
- Reliability is the probability of no failure in a mission. Availability is the fraction of time spent working.
- A common cause sets a lower limit on the failure probability, however much redundancy we add.

Here a component either works or does not, and all of them run all the time. Next,
[Allocating reliability](allocation.ipynb) shares a system's target among its parts, and
[Fault trees](fault-trees.ipynb) applies cut sets to much larger systems. Spares that wait
unused, and repair times that are not exponential, are the subject of [Standby](standby.ipynb).
[The kiln](kiln.ipynb) is a series system whose parts wear out.

## Further reading
"""

# %% tags=["remove-input"]
page.further_reading(
    birnbaum1961="An early source of the theory of structures.",
    birnbaum1969="The origin of Birnbaum importance.",
    fleming1975="The usual citation for the beta factor.",
    barlow1975="The classic mathematical treatment.",
    rausand2004="A textbook for engineers.",
)

# %% [markdown] tags=["exercise"]
r"""
## Exercises

**Exercise 1 (easy, by hand).** A pump of reliability 0.9 feeds a filter of reliability 0.8. You
have a second of each. Is it better to build two separate lines in parallel, or to put a parallel
pair of pumps in series with a parallel pair of filters? Explain the answer by cut sets.
"""

# %% [markdown] tags=["solution"]
r"""
One line has the reliability 0.72, so two give $1 - 0.28^2$. The pairs give $0.99 \times 0.96$. Both
designs fail if both pumps or both filters do. The separate lines have two more minimal cut sets:
the pump of one line with the filter of the other.
"""

# %% tags=["solution"]
parts = {"pump 1": 0.9, "pump 2": 0.9, "filter 1": 0.8, "filter 2": 0.8}
lines = BlockDiagram([["pump 1", "filter 1"], ["pump 2", "filter 2"]])
pairs = BlockDiagram([[f"pump {i}", f"filter {j}"] for i in "12" for j in "12"])
better, worse = pairs.reliability(parts), lines.reliability(parts)
page.answer(f"The pairs: {num(better)} against {num(worse)}.")

# %% [markdown] tags=["exercise"]
r"""
**Exercise 2 (easy, new parameters).** A hall needs four of its fans to work. Each has a constant
hazard and a mean life of 20,000 hours, and they are visited every 2,000 hours. How many fans give a
reliability of 0.999 between visits? What is the MTTF of that system if nobody ever visits?
"""

# %% [markdown] tags=["solution"]
r"""
Each fan has $r = e^{-0.1}$. Raise $n$ in (Y3) until the target is met, and then use (Y4).
"""

# %% tags=["solution"]
fans = 4
while at_least(4, fans, np.exp(-0.1)) < 0.999:
    fans += 1
mttf = 20_000 * sum(1 / j for j in range(4, fans + 1))
page.answer(f"{fans} fans, with an MTTF of {num(mttf)} hours.")

# %% [markdown] tags=["exercise"]
r"""
**Exercise 3 (harder, an extension).** Three pumps share one repair crew, and two must work. Each
working pump fails at the rate 0.01 per hour, even while the system is down. A repair ends at the rate
0.1 per hour. Draw the chain and find the long-run availability. What would it be with three crews?
"""

# %% [markdown] tags=["solution"]
r"""
The states are 0 to 3 pumps down. The rates to the right are $3\lambda$, $2\lambda$ and $\lambda$,
and those to the left are all $\mu$. The balance equations make $p_0, \dots, p_3$ proportional to
$1$, $3a$, $6a^2$ and $6a^3$, with $a = 0.1$. The system works in the first two states. With three
crews the pumps are independent, so use (Y3) with the availability (Y8).
"""

# %% tags=["solution"]
weights = np.cumprod([1, 3 * 0.1, 2 * 0.1, 0.1])
shared, separate = weights[:2].sum() / weights.sum(), at_least(2, 3, 0.1 / 0.11)
page.answer(f"{num(shared)} with one crew, and {num(separate)} with three.")

# %% [markdown] tags=["exercise"]
r"""
**Exercise 4 (harder, other data).** `page.dataset("boot", "aircondit")` and `"aircondit7"` hold the
`hours` between failures of the air conditioning of two aircraft, as reported by Proschan (1963).
Estimate a constant hazard for each. Imagine the two units working in parallel for 10 hours. What is
the probability of losing both, and which has the greater Birnbaum importance? Which has the greater
improvement potential?
"""

# %% [markdown] tags=["solution"]
r"""
Each rate is the number of failures over the total time. For a parallel pair, (Y6) gives
$I_1 = Q_2$ and $I_2 = Q_1$, so the *more* reliable unit is the more important. Both potentials are
$Q_1 Q_2$: making either unit perfect removes all the risk.
"""

# %% tags=["solution"]
names = ["aircondit", "aircondit7"]
units = {n: np.exp(-10 / page.dataset("boot", n)["hours"].mean()) for n in names}
cooling = BlockDiagram([[name] for name in names])
first, second = cooling.importance(units).values()
page.answer(
    f"""Both are lost with probability {num(1 - cooling.reliability(units), 3)}. The
    importances are {num(first, 3)} for `aircondit`, the more reliable, and {num(second, 3)}
    for `aircondit7`; the potentials are equal."""
)
