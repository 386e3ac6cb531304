# %% [markdown]
r"""
# Availability and proof tests

A plant has two cooling pumps, of which one must run, and a single crew to repair them. It also has
two shutdown valves, of which one must close in an emergency. A failed pump is noticed at once. A
stuck valve looks just like a good one until somebody tests it. **What would a second crew gain, and
how often must the valves be tested?**

You will build a Markov model of a repairable system, and find from it what fraction of the time the
system is down, how often it fails, and how long it runs before its first failure. Then you will find the probability that a safety function fails
when it is needed, and the longest test interval that meets a target. You need matrix multiplication,
and voting, the two small Markov chains and the beta factor from [Systems](systems.ipynb). **This
chapter teaches the method, and cannot be used to certify a safety system.** For an
answer alone, go to [Your system](#Your-system).
"""

# %% tags=["hide-input", "report"]
from dataclasses import replace
from typing import Optional

import numpy as np
from scipy.linalg import expm

import wearout as wo
from wearout import page
from wearout.app import reports
from wearout.markov import MarkovChain, state_diagram
from wearout.page import num, percent
from wearout.systems import VotedGroup

page.start()

# %% [markdown]
r"""
## One repairable unit

A pump has an MTTF of 1,000 hours. After a failure it is down for a while, and starts again as good
as new. As in (Y8), its long-run availability is

$$
A = \frac{\text{MTTF}}{\text{MTTF} + \text{MDT}}, \tag{V1}
$$

where MDT is the *mean down time*. The pump's *unavailability* is $U = 1 - A$.

What counts as downtime? The repair itself takes 4 hours, the MTTR. With that alone, (V1) gives the
*inherent availability*, a property of the design. But our pump also waits 6 hours for a technician and
parts, and has 5 hours of planned work for every 1,000 that it runs. So its total downtime is
$4 + 6 + 5 = 15$ hours for every 1,000 hours of running. This gives the *operational availability*,
$1000/1015$, which is what the plant really gets. Here are the hours down in a year of 8,760 hours:
"""

# %%
stops = {"inherent": 4, "with waiting": 4 + 6, "operational": 4 + 6 + 5}
{name: 8760 * hours / (1000 + hours) for name, hours in stops.items()}

# %% [markdown]
r"""
A supplier may honestly quote 99.6% for a pump that gives its owner 98.5%. **So always ask which
kinds of downtime an availability includes.** From here on, a repair includes the wait for a technician
and parts, 10 hours in all, and planned work is left out.

## States and rates

[Systems](systems.ipynb) solved a pair with one repair crew by hand. We use the same pair to learn a
method that works for any Markov chain. The *state* of the system is the number of failed pumps.
Assume that each running pump fails at the constant rate $\lambda = 0.001$ an hour, and that a
repair in progress ends at the constant rate $\mu = 0.1$ an hour. With constant rates, the future depends
only on the present state, so the model is a continuous-time Markov chain.

A *state diagram* has an arrow for each *transition*, marked with its rate. Rates of events that have
the same effect add up: with two pumps running, the first failure comes at the rate $2\lambda$.
"""

# %% tags=["hide-input"]
left, right = page.axes(1, 2, height=1.8)
states = {"0 failed\nup": ("2λ", "μ"), "1 failed\nup": ("λ", "μ"), "2 failed\ndown": ()}
state_diagram(states, left).set_title("One crew")
state_diagram(states | {"1 failed\nup": ("λ", "2μ")}, right).set_title("Two crews")
page.figure(
    "A second crew changes one arrow: with both pumps failed, two repairs run at once.",
    alt="Two diagrams of three states in a row, with failures to the right and repairs to the left.",
)

# %% [markdown]
r"""
Let $p_j(t)$ be the probability of state $j$ at time $t$. Think of probability as flowing along each arrow.
The flow is the arrow's rate, multiplied by the probability of the state that it leaves. The derivative
$p_j'$ is the flow into state $j$ minus the flow out of it. With one crew, state 1 is entered from state 0
at the rate $2\lambda$ and from state 2 at the rate $\mu$. It is left at the total rate $\lambda + \mu$. So

$$
p_1' = 2\lambda\,p_0 + \mu\,p_2 - (\lambda + \mu)\,p_1.
$$

There is one such equation for each state, and the *generator matrix* $G$ collects their coefficients.
The entry $G_{ij}$ is the rate from state $i$ to state $j$. The diagonal entry $G_{ii}$ is minus the total
rate out of state $i$, so each row sums to 0. For our pumps,

$$
G = \begin{pmatrix} -2\lambda & 2\lambda & 0 \\ \mu & -(\lambda + \mu) & \lambda \\ 0 & \mu & -\mu \end{pmatrix}.
$$

Let $p = (p_0, p_1, p_2)$ be a row vector. Multiplying it by the middle column of $G$ gives the right side of
the equation above. All the equations together are the *Kolmogorov forward equations*. They and their
solution are

$$
p' = p\,G, \qquad p(t) = p(0)\,e^{Gt}. \tag{V2}
$$

Here $e^{Gt}$ is the *matrix exponential*, the usual series $I + Gt + (Gt)^2/2 + \dots$ in powers of
the matrix, where $I$ is the identity matrix. Start with both pumps working, so that
$p(0) = (1, 0, 0)$. After 10 hours the probabilities of 0, 1 and 2 failed pumps are:
"""

# %%
lam, mu = 0.001, 0.1
G = np.array([[-2 * lam, 2 * lam, 0], [mu, -lam - mu, lam], [0, mu, -mu]])
np.array([1, 0, 0]) @ expm(G * 10)

# %% [markdown]
r"""
### The long run

The probabilities of the up states add up to the point availability $A(t)$. After a long time the
probabilities stop changing, so $p' = 0$ in (V2). The *steady-state* probabilities $\pi$ therefore solve the
balance equations

$$
\pi\,G = 0, \qquad \sum_j \pi_j = 1. \tag{V3}
$$

Each column of $G$ gives one equation, but the last follows from the others, because each row of $G$
sums to 0. So we replace the last column by ones, and the last 0 on the right side by 1. That is the
equation for the sum. Numpy's `solve` expects an equation in each row, so we transpose the matrix.
The last entry of $\pi$ is the unavailability.
"""

# %%
equations = np.column_stack([G[:, :-1], np.ones(3)])
pi = np.linalg.solve(equations.T, [0, 0, 1])
pi

# %% [markdown]
r"""
### Failure frequency and MTTF

An unavailability of 0.0002 could be a minute's stop every few days, or a week's stop once in a
century. The *failure frequency* $w$ tells them apart. It is the mean number of system failures per
hour, also called the *rate of occurrence of failures* (ROCOF). It equals the steady-state flow from
up states to down states. Here the only such arrow leads from state 1 to state 2, so
$w = \pi_1\lambda$. The fraction of time down is the number of stops per hour, multiplied by their
mean length:

$$
U = w \times \text{MDT}. \tag{V4}
$$

For the MTTF, let $m_i$ be the mean time from the up state $i$ to the first stop. From state 0, the chain
waits for a mean time of $1/(2\lambda)$, and then moves to state 1. There it waits for a mean time of
$1/(\lambda + \mu)$. With the probability $\mu/(\lambda + \mu)$ the repair comes first, and the chain is back
in state 0. Otherwise the system stops, and no more time is added. So

$$
m_0 = \frac{1}{2\lambda} + m_1, \qquad m_1 = \frac{1}{\lambda + \mu} + \frac{\mu}{\lambda + \mu}\,m_0.
$$

Solving these gives the MTTF, $m_0 = (3\lambda + \mu)/(2\lambda^2)$. To see the general rule, multiply out the
fractions: $2\lambda\,m_0 - 2\lambda\,m_1 = 1$, and $-\mu\,m_0 + (\lambda + \mu)\,m_1 = 1$. The coefficients are
those of $-G$. For any chain, let $G_\text{up}$ be the rows and columns of $G$ that belong to up states, and
$\mathbf{1}$ a column of ones. Then

$$
-G_\text{up}\,m = \mathbf{1}. \tag{V5}
$$

Here are the results for our pumps, in hours:
"""

# %%
m = np.linalg.solve(-G[:2, :2], np.ones(2))
{"MTTF": m[0], "between stops, 1/w": 1 / (pi[1] * lam), "MDT": pi[2] / (pi[1] * lam)}

# %% [markdown]
r"""
Without repair the pair would last $500 + 1000 = 1500$ hours, by (Y4). Repair makes that 51,500,
because a failed pump is nearly always back before its partner fails. Later stops come a little
sooner than the first, because the plant restarts with one pump still under repair.

The library takes the arrows as rows of (from, to, rate), and must be told which states are down.
"""


# %%
def pumps(crews, mu=mu):
    arrows = [(0, 1, 2 * lam), (1, 2, lam), (1, 0, mu), (2, 1, crews * mu)]
    return MarkovChain(arrows, down=[2])


pumps(1)

# %% [markdown]
r"""
## One crew or two?

Compare a second crew with another use of the money: keeping parts on site, so that a repair takes 5
hours in place of 10.
"""

# %%
options = {"One crew": pumps(1), "Two crews": pumps(2), "5-hour repairs": pumps(1, 0.2)}
U = np.array([chain.unavailability() for chain in options.values()])
w = np.array([chain.failure_frequency() for chain in options.values()])
columns = {"Option": list(options), "Unavailability": U, "Stops a year": 8760 * w}
columns["MDT (hours)"] = U / w
columns["MTTF (hours)"] = [chain.mttf() for chain in options.values()]
page.table(columns, "A second crew shortens stops. Quick repairs make them rarer.", digits=3)

# %% tags=["hide-input"]
ax, times = page.axes(height=3), np.linspace(0, 80, 161)
for (name, each), line in zip(options.items(), ["-", "--", "-."], strict=True):
    ax.plot(times, 1e4 * each.unavailability(times), line, label=name)
ax.set(xlabel="Time (hours)", ylabel="Unavailability (in 10,000)", xlim=(0, 80), ylim=0)
ax.legend(loc="upper left")
page.figure(
    """Both pumps work at the start. The unavailability reaches its steady state within a few
    repair times.""",
    alt="Three curves of unavailability rise from zero and level off near 2, 1 and 0.5 in 10,000.",
)

# %% [markdown]
r"""
**A second crew halves the downtime, and prevents no stop.** It has work only once the plant has
already stopped, so it cannot change the MTTF. It saves under an hour a year. Halving the repair time
does better, and divides the downtime by almost four.

## When repair times are not exponential

A constant repair rate says that a job which has taken ten hours is no nearer its end than one just
begun. Few repairs are like that. Does it matter?

For one unit it does not, because (V1) holds for any distributions. The same is true in the steady state
for independent units that each have their own crew. But it matters when **units wait for a crew, and
the system fails if a repair is not finished before the next failure**.

Take a plant that needs both of its pumps, and has one crew and two spare pumps in store. Nothing fails
in store, or while the plant is stopped. The state is again the number of failed pumps. It rises at the
rate $2\lambda$ and falls at the rate $\mu$, and the plant is down in state 3. `wo.ColdStandby` solves this
model for any distribution of the repair time, as [Standby](standby.ipynb) explains. With exponential
repairs it must agree with the chain:
"""


# %%
def stocked(repair, spares):
    plant = wo.ColdStandby(rate=lam, common_rate=0, repair=repair, spares=spares)
    return plant.unavailability()


arrows = []
for j in range(3):
    arrows.append((j, j + 1, 2 * lam))  # a failure
    arrows.append((j + 1, j, mu))  # a repair
MarkovChain(arrows, down=[3]).unavailability(), stocked(wo.Exponential(mu), 2)

# %% tags=["hide-input"]
repairs = {
    "highly variable (Weibull, shape 0.5)": (wo.Weibull(0.5, 5), "s-."),
    "exponential, as in the chain": (wo.Exponential(mu), "o-"),
    "always 10 hours": (wo.Fixed(10), "^:"),
}
ax, shelf = page.axes(height=3.2), range(5)
found = np.array([[stocked(repair, n) for n in shelf] for repair, _ in repairs.values()])
for (name, (_, line)), values in zip(repairs.items(), found, strict=True):
    ax.semilogy(shelf, values, line, label=name)
ax.set(xlabel="Spares", ylabel="Unavailability", xticks=shelf)
ax.legend(title="Repair time, with a mean of 10 hours")
page.figure(
    f"""With no spare, only the mean repair time counts. With two, the chain gives
    {num(found[1, 2] / found[2, 2], 2)} times the true downtime if repairs are fixed. If they are
    highly variable, the true downtime is {num(found[0, 2] / found[1, 2], 2)} times the chain's.""",
    alt="Unavailability falls with each spare. Three curves start together and fan out widely.",
)

# %% [markdown]
r"""
The spares run out mainly during the rare long repairs. So the chain is conservative if all repairs take
about the same time. It underestimates the downtime if a few take very long, for example when a part
must be ordered. A chain can describe both cases if we add states. A repair made of several *stages* in
sequence varies less than an exponential one (Exercise 3). A random choice between a quick and a slow
repair varies more.

## Hidden failures

The valves belong to a *safety function*, which does nothing until a rare emergency, called a *demand*. Its measure is the
*probability of failure on demand* (PFD): its unavailability at the moment when it is called.

Each valve is a *channel*, with a rate $\lambda_D$ of *dangerous* failures, those that would keep it
from closing. Automatic checks detect a fraction DC of them at once, which is called the *diagnostic
coverage*. This splits the rate into a dangerous detected (DD) part, and a dangerous undetected (DU) or
*hidden* part:

$$
\begin{aligned}
\lambda_{DD} &= \text{DC}\,\lambda_D, \\
\lambda_{DU} &= (1 - \text{DC})\,\lambda_D.
\end{aligned}
$$

A hidden failure stays until the next *proof test*, and tests come every $T$ hours. At a time $t$
after a test, one channel has failed with the probability $1 - e^{-\lambda_{DU}t}$, or nearly
$\lambda_{DU}t$. A demand is as likely at one time as at another, so we want the average over the
interval, *PFDavg*. The probability rises almost linearly from 0 to $\lambda_{DU}T$, so its average is about
$\lambda_{DU}T/2$. Our valves have $\lambda_D = 5 \times 10^{-6}$ per hour and a DC of 60%, so
$\lambda_{DU} = 2 \times 10^{-6}$. With a test every year, PFDavg is $2 \times 10^{-6} \times 8760/2 = 0.0088$.

The standard IEC 61508 sorts PFDavg into bands, the *safety integrity levels* (SIL). They apply in
*low-demand mode*, with at most one demand a year.

| SIL | PFDavg from | to below |
|:--|--:|--:|
| 1 | 0.01 | 0.1 |
| 2 | 0.001 | 0.01 |
| 3 | 0.0001 | 0.001 |
| 4 | 0.00001 | 0.0001 |

One valve falls in the band of SIL 2, and our target is SIL 3, which needs a PFDavg below 0.001. **We have not seen the standard
itself.** The bands, and its formula below, are given as others quote them.

### Voting and common causes

To lower PFDavg, we use several channels. With *MooN voting*, the plant is shut down when at least M of
the N channels act.
"""

# %% tags=["hide-input"]
box, arrow = {"boxstyle": "square,pad=0.4", "fc": "#E3F0F8", "ec": "0.25"}, {"arrowstyle": "<-"}
for ax, n in zip(page.axes(1, 2, height=2), [2, 3], strict=True):
    vote = ax.text(2, 0, f"at least\n{n - 1} of {n}", ha="center", va="center", bbox=box)
    for name, y in zip("ABC", np.linspace(1, -1, n), strict=False):
        link = {"arrowstyle": "->", "patchB": vote.get_bbox_patch()}
        ax.annotate(name, (2, 0), (0.3, y), va="center", bbox=box, arrowprops=link, zorder=4)
    ax.annotate("shut\ndown", (2.55, 0), (3.3, 0), va="center", arrowprops=arrow)
    ax.set(title=f"{n - 1}oo{n}", xlim=(0, 4.2), ylim=(-1.4, 1.4))
    ax.axis("off")
page.figure(
    "Two ways to vote. Each lettered box is a channel, and the middle box counts those that act.",
    alt="Two channels lead to a vote that needs one. Three channels lead to a vote that needs two.",
)

# %% [markdown]
r"""
On the left is *1oo2* voting, as with our two valves. Either A or B is enough, so the group fails only
if both have failed. At the time $t$ this has a probability of about $(\lambda_{DU}t)^2$, and the average is

$$
\frac{1}{T}\int_0^T (\lambda_{DU}t)^2\,dt = \frac{(\lambda_{DU}T)^2}{3}.
$$

For our valves that is 0.0001. It is larger than the square of one channel's average, $(\lambda_{DU}T)^2/4$,
because both channels are most likely to be down at the same time, just before their test.

On the right is *2oo3* voting. This group fails if any two channels have failed: A and B, A and C, or B
and C. With three such pairs, its PFDavg is about three times as large, $(\lambda_{DU}T)^2$. Its advantage
concerns *false trips* (or spurious trips), in which a channel acts without a demand. One false trip
stops a plant with 1oo2 voting, but not one with 2oo3.

So far the channels were independent. In the beta-factor model of [Systems](systems.ipynb#Common-causes),
a fraction $\beta$ of the hidden failures has a common cause, and affects every channel. These failures act
like a single channel with the rate $\beta\lambda_{DU}$. They add about $\beta\lambda_{DU}T/2$ to PFDavg,
whatever the voting. With $\beta = 0.1$ that is 0.00088, far more than the independent failures give.

### The simplified formula

The formula of IEC 61508-6 adds detected failures and a repair time $r$ to these terms. We build it in
three steps.

**The downtimes.** A hidden failure occurs at a random time in the test interval, so it waits $T/2$
on average for the next test. If two channels fail in one interval, the two random times cut it into
three parts of equal mean length. So the later failure waits $T/3$ on average. Only the fraction
$1 - \text{DC}$ of the failures are hidden and have this wait, but all need the repair time $r$. So
the mean downtimes of a channel and of a pair are

$$
\begin{aligned}
t_{CE} &= (1 - \text{DC})\,T/2 + r, \\
t_{GE} &= (1 - \text{DC})\,T/3 + r.
\end{aligned}
$$

The letters stand for "channel equivalent" and "group equivalent".

**The common causes.** Detected failures have their own beta factor $\beta_D$, often taken as $\beta/2$. By (V4),
each kind of common-cause failure adds its rate multiplied by its mean downtime. Together they add

$$
C = \beta\lambda_{DU}(T/2 + r) + \beta_D\lambda_{DD}\,r.
$$

**The independent failures.** Each channel has these at the remaining rate,
$\lambda_I = (1 - \beta)\lambda_{DU} + (1 - \beta_D)\lambda_{DD}$. By (V4), a channel is down for
the fraction $\lambda_I t_{CE}$ of the time. So in a 1oo2 group, one of the two is down for the
fraction $2\lambda_I t_{CE}$. The other then fails at the rate $\lambda_I$, so the pair fails with
the frequency $2\lambda_I^2 t_{CE}$. By (V4) we multiply this by the pair's downtime $t_{GE}$. A
2oo3 group has three pairs. So PFDavg is

$$
\begin{aligned}
\text{1oo1:}\quad & \lambda_D\,t_{CE}, \\
\text{1oo2:}\quad & 2\lambda_I^2\,t_{CE}\,t_{GE} + C, \\
\text{2oo3:}\quad & 6\lambda_I^2\,t_{CE}\,t_{GE} + C.
\end{aligned} \tag{V6}
$$

A real test also misses some failures. For example, a valve may move but not seal. The fraction $c$ that
the test finds is the *proof-test coverage*. The other failures stay until the channel is renewed, after
$L$ hours. The formula then has $cT + (1 - c)L$ in place of $T$.

Here is (V6) for our two valves, with $\beta = 0.1$, perfect yearly tests and 8-hour repairs. The library's
`VotedGroup` has the formula for any voting.
"""

# %%
rate, DC, b, b_D, T, r = 5e-6, 0.6, 0.1, 0.05, 8760, 8  # b stands for β
hidden, detected = (1 - DC) * rate, DC * rate
own = (1 - b) * hidden + (1 - b_D) * detected
t_ce, t_ge = (1 - DC) * T / 2 + r, (1 - DC) * T / 3 + r
C = b * hidden * (T / 2 + r) + b_D * detected * r
valves = VotedGroup("1oo2", rate, DC, b, b_D, test_interval=T, repair_time=r)
2 * own**2 * t_ce * t_ge + C, valves.pfd_formula()

# %% [markdown]
r"""
### PFDavg without the approximations

The formula assumes that failures are rare. We can avoid that assumption. A Markov chain does not
help here, because tests come at fixed times and not at a constant rate. But we can find the PFD at each
moment directly, and then average it.

Let every repair end $r$ hours after the failure is found. Let $t$ be the time since the repairs
after the last test ended, so that the test itself was $t + r$ hours ago. In the same way, let the
last renewal be $s + r$ hours ago. A channel is down now if it has had

- a detected failure in the last $r$ hours, or
- a hidden failure that tests can find, in the last $t + r$ hours, or
- a hidden failure that tests miss, in the last $s + r$ hours.

Multiplying each rate by its time gives the mean numbers of such failures, $H_D$ for the detected
and $H_U$ for the undetected:

$$
\begin{aligned}
H_D &= \lambda_{DD}\,r, \\
H_U &= \lambda_{DU}\,[\,c\,t + (1 - c)\,s + r\,].
\end{aligned}
$$

Failures at a constant rate form a Poisson process. So if their mean number is $H$, the probability of none
is $e^{-H}$. The common causes have the mean number $H_C = \beta H_U + \beta_D H_D$. The rest are independent,
and put each channel down with the probability $q = 1 - e^{-(H_U + H_D - H_C)}$. Let $B(q)$ be the binomial
probability that too many channels are down: $q$ for 1oo1, $q^2$ for 1oo2, and $3q^2 - 2q^3$ for 2oo3. The
group is down if a common cause has occurred, or if none has but too many channels have failed independently:

$$
\text{PFD} = 1 - e^{-H_C} + e^{-H_C} B(q). \tag{V7}
$$

We average (V7) by numerical integration: over one interval if tests are perfect, and otherwise from
one renewal to the next. For our valves $c = 1$, and the mean over every hour of a year is close enough:
"""

# %%
H_U, H_D = hidden * (np.arange(0.5, T) + r), detected * r
H_C = b * H_U + b_D * H_D
q = 1 - np.exp(-(H_U + H_D - H_C))
np.mean(1 - np.exp(-H_C) + np.exp(-H_C) * q**2), valves.pfd_total()

# %% [markdown]
r"""
The reports use this PFDavg, which the library calls `pfd_total`. It includes hidden and detected failures
and common causes, and assumes that the plant keeps running during a repair. Here it is for three kinds
of voting:
"""

# %%
groups = [replace(valves, voting=vote) for vote in ["1oo1", "1oo2", "2oo3"]]
{group.voting: group.pfd_total() for group in groups}

# %% [markdown]
r"""
The pair just meets the target of 0.001, and nine tenths of its PFDavg comes from common causes. A third valve
cannot reduce that part, so 1oo3 voting would gain little. With 2oo3 voting the group misses the target:
it has fewer false trips, but a higher PFDavg.

To test (V7), we simulate 200,000 demands on a poor 2oo3 group, with slow repairs and imperfect tests.
For each demand, the simulation draws the earlier failures, finds when each is repaired, and counts
the channels that are still down.
"""

# %% tags=["hide-input"]
poor = VotedGroup("2oo3", 5e-5, DC, b, b_D, T, 500, test_coverage=0.8, renewal_interval=5 * T)
rng, runs = np.random.default_rng(1), 200_000
demand, out = rng.uniform(5 * T, 10 * T, runs), np.zeros((3, runs), bool)
kinds = [(DC, b_D, None), ((1 - DC) * 0.8, b, T), ((1 - DC) * 0.2, b, 5 * T)]
for share, common, period in kinds:  # detected, found by a test, found at renewal
    for hit in [0], [1], [2], [0, 1, 2]:
        part = common if len(hit) == 3 else 1 - common
        counts = rng.poisson(poor.dangerous_rate * share * part * demand)
        run = np.repeat(np.arange(runs), counts)
        failed = rng.uniform(0, demand[run])
        seen = np.ceil(failed / period) * period if period else failed
        out[np.ix_(hit, run[seen + poor.repair_time > demand[run]])] = True
{"simulated": np.mean(out.sum(axis=0) >= 2), "by (V7)": poor.pfd_total()}

# %% [markdown]
r"""
### How good is the simplified formula?

The formula replaces $1 - e^{-x}$ by $x$, which is always larger. So it is conservative: it overestimates PFDavg. The
error is small while $\lambda_{DU}T$, the mean number of hidden failures of a channel between two
tests, is small. For our valves that number is 0.018.
"""

# %% tags=["hide-input"]
ax, exposures = page.axes(height=2.8), np.geomspace(0.001, 1, 31)
for group, line in zip(groups, ["-", "--", "-."], strict=True):
    faster = [replace(group, dangerous_rate=x / T / (1 - DC)) for x in exposures]
    ratios = [each.pfd_formula() / each.pfd_total() for each in faster]
    ax.semilogx(exposures, ratios, line, label=group.voting)
ax.set(
    xlabel="Hidden failures of a channel between tests, $λ_{DU}T$", ylabel="Formula / PFDavg"
)
ax.legend()
page.figure(
    "The simplified formula overestimates PFDavg, but by little while failures are rare.",
    alt="Three curves stay near one on the left, and rise towards the right.",
)

# %% [markdown]
r"""
### Imperfect tests, and the longest interval

Between tests the PFD climbs, and each perfect test brings it back down. Failures that the tests miss
accumulate until the renewal, so the curve starts a little higher after each imperfect test.
"""


# %% tags=["hide-input"]
def sawtooth(found):
    ax, group = page.axes(height=2.8), replace(valves, test_coverage=found / 100)
    hours = np.arange(0, 87_600, 24)
    ax.plot(hours / 8760, group.pfd(hours), label="PFD")
    ax.axhline(group.pfd_total(), color=page.COLOURS[1], linestyle="-.", label="its average")
    page.baseline(ax, 0.001, "target")
    ax.set(xlabel="Years since renewal", ylabel="PFD", xlim=(0, 10), ylim=(0, 0.014))
    ax.legend(loc="upper left")
    return f"Tests find {found}% of hidden failures: PFDavg {num(group.pfd_total(), 3)}"


page.slider(
    sawtooth,
    [60, 70, 80, 90, 95, 100],
    f"""The two valves, tested yearly and renewed after ten years. Tests that miss one failure in ten
    multiply PFDavg by {num(replace(valves, test_coverage=0.9).pfd_total() / valves.pfd_total(), 2)}.""",
    start=90,
    alt="A sawtooth that drops at each yearly test, on a floor that rises over ten years.",
)

# %% [markdown]
r"""
PFDavg grows with $T$, so we find the longest allowed interval by solving PFDavg = target for $T$.
Here it is in hours, for four values of the proof-test coverage $c$ and a renewal every ten years. A
result of 0 means that even daily tests are not enough.
"""

# %%
{c: replace(valves, test_coverage=c).longest_interval(0.001) for c in (1, 0.95, 0.9, 0.85)}

# %% [markdown]
r"""
With perfect tests **the valves need a test about every 9,000 hours, or just over a year**. If tests find
95% of the failures, they are needed nearly twice as often, and at 90% about every two weeks. At 85% no
interval is short enough: only a better test, an
earlier renewal or a smaller common cause can help.

### A whole safety function

The valves cannot act alone. *Sensors* must notice the danger, a *logic solver* must decide, and the
*final elements*, here the valves, must act. The function fails if any of these three *subsystems*
does. Their PFDs are small, so we add them, as in the rare-event approximation (Y5):

$$
\text{PFD} \approx \text{PFD}_S + \text{PFD}_L + \text{PFD}_{FE}. \tag{V8}
$$

The target applies to this sum, so the subsystems must share it. Give our valves three sensors that
vote 2oo3, and one logic solver. After the voting, the code gives $\lambda_D$, DC, $\beta$ and
$\beta_D$ for each. The result is each subsystem's share of the target:
"""

# %%
function = {
    "sensors": VotedGroup("2oo3", 3e-6, 0.9, 0.05, 0.025, T, r),
    "logic": VotedGroup("1oo1", 1e-6, 0.99, 0, 0, T, r),
    "final elements": valves,
}
{name: group.pfd_total() / 0.001 for name, group in function.items()}

# %% [markdown]
r"""
The shares add up to more than 1. **The valves meet the target alone, but the function misses it.**
They use by far the most of it, so their tests are the first thing to change.

## Your system

This section gives one of three reports; [Re-running](../book/re-running.md) shows how to get it.

**One voted group** of identical channels is described by the first ten parameters. If a data sheet gives
$\lambda_{DU}$ and $\lambda_{DD}$, their sum is `dangerous_rate`, and the share of $\lambda_{DD}$ in it
is `coverage`. **If you have only $\lambda_{DU}$, set `coverage` to 0.**

**A whole safety function** is a table with a row for each subsystem, given as `subsystems`. See
[Input files](../book/files.md#safety-functions) for its columns.

**Your own chain** is given as `data`: either its generator matrix, or a row for each arrow with the
columns `from`, `to`, and `rate` or `mean time`. Say which states are down, in the parameter `down` or
in a column such as `to status`. [Input files](../book/files.md#transitions) has the rules.
"""

# %% tags=["parameters"]
# fmt: off
voting: str = "1oo2"  # Channels needed, out of those installed, as MooN | no unit | any
dangerous_rate: float = 5e-6  # Dangerous failures of one channel, detected or not | per hour | [1e-12, 0.01]
coverage: float = 0.6  # Share of them that diagnostics detect | share | [0, 1]
beta: float = 0.1  # Share of hidden failures with a common cause | share | [0, 1]
detected_beta: Optional[float] = None  # The same for detected ones; none for half of beta | share | [0, 1]
test_interval: float = 8760.0  # Time between proof tests | hours | [1, 1e6]
repair_time: float = 8.0  # Time from finding a failure to its repair | hours | [0, 1e4]
test_coverage: float = 1.0  # Share of hidden failures that a test finds | share | [0, 1]
renewal_interval: float = 87600.0  # Time until channels are made as new | hours | [168, 5e5]
target: float = 0.001  # PFDavg that the group or function must stay below | probability | [1e-12, 0.5]
data: str = ""  # Your table of transitions; empty for the voted group | no unit | file
reading: list[str] = []  # Options for reading the table | no unit | any
down: list[str] = []  # The table's down states, unless a column marks them | text | any
start: str = ""  # The table's state today; empty for the first up | text | any
time_unit: str = "hours"  # The table's unit of time, where it gives none | text | {seconds, minutes, hours, days, weeks, months, years}
horizon: float = 8760.0  # How far ahead to follow the table's system | hours | [1e-3, 1e9]
subsystems: str = ""  # Your table of a safety function's subsystems | no unit | file
# fmt: on

# %% tags=["report"]
case = page.parameters(reports.availability.Case)
study = reports.availability.study(case)
page.advise(study.advice)
study.show()
page.record(**study.advice.results)

# %% [markdown]
r"""
## Summary

- A Markov model is a list of states and rates. Its generator gives the availability in time and in
  the long run, the failure frequency and the MTTF.
- Ask which downtime an availability counts: inherent and operational figures can be far apart.
- Where units wait for a crew, the variability of the repair time matters as well as its mean.
- Hidden failures give a PFDavg of about $\lambda_{DU}T/2$. Redundancy cannot remove the part that
  has a common cause, and more frequent tests cannot remove the part that the tests miss.
- A safety function shares one target among its sensors, logic and final elements.
- The simplified formula is close while $\lambda_{DU}T$ is small. The uncertainty in its inputs usually matters more.

[Standby](standby.ipynb) goes on to repair times that are not exponential, and to how many spares
are worth keeping.

## Further reading
"""

# %% tags=["remove-input"]
page.further_reading(
    rausand2004="Markov models and safety systems, for engineers.",
    trivedi2017="Availability models at length, and how to solve large ones.",
    rausand2014="PFDavg, proof tests and IEC 61508.",
    grassmann1985="The long run without subtraction, as the library computes it.",
)

# %% [markdown] tags=["exercise"]
r"""
## Exercises

**Exercise 1 (easy, by hand).** A compressor runs for 2,000 hours between failures. A repair takes 8
hours, after a wait of 40 for parts. Find its inherent and operational availability, with no planned
work. Which gains more: doubling its life, or keeping the parts on site?
"""

# %% [markdown] tags=["solution"]
r"""
Use (V1) with 8 and with 48 hours. Doubling the life is worth as much as halving the downtime. Removing the
wait divides the downtime by six.
"""

# %% tags=["solution"]
inherent, operational, doubled = 2000 / 2008, 2000 / 2048, 4000 / 4048
page.answer(
    f"""{percent(inherent)} and {percent(operational)}. Parts on site give {percent(inherent)}, and
    a doubled life only {percent(doubled)}."""
)

# %% [markdown] tags=["exercise"]
r"""
**Exercise 2 (easy, an extension).** Give the two cooling pumps a common cause, with $\beta = 0.05$:
each still fails at the rate 0.001 an hour, but 5% of that strikes both. Add the arrow to the diagram
with one crew. What becomes of the unavailability and the MTTF?
"""

# %% [markdown] tags=["solution"]
r"""
The rate from 0 to 1 falls to $2(1 - \beta)\lambda$, and a new arrow leads from 0 to 2 at the rate
$\beta\lambda$. The last pump still fails at the rate $\lambda$, from either cause.
"""

# %% tags=["solution"]
arrows = [(0, 1, 1.9 * lam), (0, 2, 0.05 * lam), (1, 2, lam), (1, 0, mu), (2, 1, mu)]
shared = MarkovChain(arrows, down=[2])
page.answer(
    f"""The unavailability rises from {num(pumps(1).unavailability(), 3)} to
    {num(shared.unavailability(), 3)}, and the MTTF falls to {num(shared.mttf())} hours."""
)

# %% [markdown] tags=["exercise"]
r"""
**Exercise 3 (harder, an extension).** Return to the plant that needs both pumps, with two spares.
Split each repair into four stages, each exponential with a mean of 2.5 hours. Build the chain, and
compare its unavailability with those for exponential and for fixed repairs.
"""

# %% [markdown] tags=["solution"]
r"""
A state is the number of failed pumps and the stage of the repair in progress. A failure leaves the
stage as it is. The end of the last stage returns a pump, and starts the next repair. The sum of the
stages is an Erlang time, so `wo.ColdStandby` can check the chain.
"""

# %% tags=["solution"]
busy = [(j, stage) for j in (1, 2, 3) for stage in range(4)]
arrows = [((0, 0), (1, 0), 2 * lam)] + [((j, s), (j + 1, s), 2 * lam) for j, s in busy if j < 3]
arrows += [((j, s), (j, s + 1) if s < 3 else (j - 1, 0), 4 * mu) for j, s in busy]
staged = MarkovChain(arrows, down=busy[-4:]).unavailability()
page.answer(
    f"""{num(staged, 3)}, as the Erlang's {num(stocked(wo.Erlang(4, mean=10), 2), 3)} confirms. That
    is between {num(found[1, 2], 3)} for exponential repairs and {num(found[2, 2], 3)} for fixed."""
)

# %% [markdown] tags=["exercise"]
r"""
**Exercise 4 (easy, new parameters).** The plant would like to test its valves only every two years.
Which keeps PFDavg below 0.001: a third valve (1oo3), or valves of two makes, which lowers $\beta$ to
0.02 and $\beta_D$ to 0.01? Assume perfect tests.
"""

# %% [markdown] tags=["solution"]
r"""
The common term $\beta\lambda_{DU}T/2$ alone is 0.00175 at two years, which is above the target however many
identical valves we add.
"""

# %% tags=["solution"]
third = replace(valves, voting="1oo3", test_interval=2 * T).pfd_total()
diverse = replace(valves, beta=0.02, detected_beta=0.01, test_interval=2 * T).pfd_total()
page.answer(f"Two makes: {num(diverse, 3)}, against {num(third, 3)} for a third valve.")

# %% [markdown] tags=["exercise"]
r"""
**Exercise 5 (harder, by hand).** Someone models proof tests in a Markov chain, as an exponential
repair with a mean of $T/2$. Do this for a 1oo2 group that has only hidden, independent failures, with a
separate repair for each channel. For small $\lambda_{DU}T$, by what factor is the answer wrong, and why?
"""

# %% [markdown] tags=["solution"]
r"""
In the chain the channels are independent, and each is down for a share $\lambda_{DU}T/2$ of the time.
That gives $(\lambda_{DU}T)^2/4$, but the correct value is $(\lambda_{DU}T)^2/3$. The chain ignores that
both channels are tested on the same day.
"""

# %% tags=["solution"]
arrows = [(0, 1, 2e-7), (1, 2, 1e-7), (1, 0, 2 / T), (2, 1, 4 / T)]
truth = replace(valves, dangerous_rate=1e-7, coverage=0, beta=0, repair_time=0).pfd_total()
ratio = MarkovChain(arrows, down=[2]).unavailability() / truth
page.answer(f"The chain gives {num(ratio, 2)} of the true PFDavg, an error on the unsafe side.")
