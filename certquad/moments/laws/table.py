"""The table of laws. Names and parameters are those of scipy.stats, but for the first few."""

from fractions import Fraction
from math import comb
from typing import Any

from certquad.moments.laws import closed_moments, counting
from certquad.moments.laws.counting import by_factorial_ratios, by_ratios, by_values, power
from certquad.moments.laws.entries import Entry
from certquad.moments.laws.irrational import Lognormal, Weibull
from certquad.moments.laws.law import Law, between, law
from certquad.numerics.balls import to_ball
from certquad.numerics.rationals import to_fmpq

_HALF, _POSITIVE, _UNIT = Fraction(1, 2), "0,inf", "0,1"
_URN = "M whole, n whole, N whole, 0<n<M, 0<N<M"
_NO_CLOSED_FORM = (
    "its density has no closed form that certquad can enclose; "
    "give its moments with --moments, or data drawn from it with --samples"
)


def _from_zero(name: str, parameters: Any) -> Any:
    """An Entry's `family`, for one that starts at 0. `parameters` takes the scale first."""
    return lambda loc, scale, *shapes: (
        (name, parameters(scale, *shapes)) if loc == 0 and scale > 0 else None
    )


def _urn_ends(total: Fraction, good: Fraction, draws: Fraction, *_: Fraction) -> str:
    return f"{max(0, good + draws - total)},{min(good, draws)}"


def _urn_ratio(n: int, total: Fraction, good: Fraction, draws: Fraction, odds: Any = 1) -> Any:
    return odds * (good - n) * (draws - n) / ((n + 1) * (total - good - draws + n + 1))


def _generalised_pareto(c: Fraction) -> Law:
    if c == 0:
        return law("expon")
    return law("lomax", 1 / c).moved(0, 1 / c) if c > 0 else law("beta", 1, -1 / c).moved(0, -1 / c)


def _kappa4_density(h: Fraction, k: Fraction) -> str:
    if k == 0:
        return "exp(-x)*(1-h*exp(-x))**(1/h-1)"
    return "(1-k*x)**(1/k-1)*(1-h*(1-k*x)**(1/k))**(1/h-1)"


def _kappa4_ends(h: Fraction, k: Fraction) -> str:
    left = "log(h)" if k == 0 else "(1-h**-k)/k"
    return f"{left if h > 0 else '1/k' if k < 0 else '-inf'},{'1/k' if k > 0 else 'inf'}"


def _irwin_hall_density(n: Fraction) -> str:
    return "+".join(f"({(-1) ** j * comb(int(n), j)})*max(x-{j},0)**(n-1)" for j in range(int(n)))


def _trapezoid_density(c: Fraction, d: Fraction) -> str:
    return f"min(1,{'x/c' if c > 0 else 1},{'(1-x)/(1-d)' if d < 1 else 1})"


_OWN = [
    Entry(
        "normal(mu,sigma)",
        "mu real",
        same_as=lambda mu, sigma: law("norm").moved(mu, sigma),
        placed=False,
    ),
    Entry("exponential(rate)", same_as=lambda rate: law("expon").moved(0, 1 / rate), placed=False),
    Entry(
        "triangular(a,mode,b)",
        "a<b, a<=mode<=b",
        same_as=lambda a, mode, b: law("triang", (mode - a) / (b - a)).moved(a, b - a),
        placed=False,
    ),
    Entry(
        "lognormal(mu,sigma)",
        "mu real",
        density="exp(-(log(x)-mu)**2/(2*sigma**2))/x",
        on=_POSITIVE,
        family=lambda loc, scale, *shapes: (
            ("lognormal", [*shapes]) if (loc, scale) == (0, 1) else None
        ),
        same_as=lambda mu, sigma: law("lognorm", sigma) if mu == 0 else None,
        weight=Lognormal,
        placed=False,
    ),
    Entry(
        "truncnormal(mu,sigma,a,b)",
        "mu real, a end, b end, a<b",
        same_as=lambda mu, sigma, a, b: law("norm").moved(mu, sigma).cut_to(between(a, b)),
        placed=False,
    ),
    Entry("halfnormal(sigma)", same_as=lambda sigma: law("halfnorm").moved(0, sigma), placed=False),
    Entry(
        "weibull(shape,scale)",
        same_as=lambda shape, scale: law("weibull_min", shape).moved(0, scale),
        placed=False,
    ),
    Entry(
        "gaussian_kernel(variance)",
        density="exp(-x**2/(2*variance))",
        moments=lambda count, v: closed_moments.from_cumulants(count, lambda n: v * (n == 2)),
    ),
    Entry("kumaraswamy(a,b)", density="x**(a-1)*(1-x**a)**(b-1)", on=_UNIT),
]

_CONTINUOUS = [
    Entry("alpha(a)", density="exp(-(a-1/x)**2/2)/x**2", on=_POSITIVE),
    Entry("anglit", density="cos(2*x)", on="-pi/4,pi/4"),
    Entry("arcsine", same_as=lambda: law("beta", _HALF, _HALF)),
    Entry("argus(chi)", density="x*sqrt(1-x**2)*exp(chi**2*x**2/2)", on=_UNIT),
    Entry(
        "beta(a,b)",
        density="x**(a-1)*(1-x)**(b-1)",
        on=_UNIT,
        family=lambda loc, scale, a, b: ("beta", [a, b] if scale > 0 else [b, a]),
    ),
    Entry("betaprime(a,b)", same_as=lambda a, b: law("f", 2 * a, 2 * b).moved(0, a / b)),
    Entry("bradford(c)", density="1/(1+c*x)", on=_UNIT),
    Entry("burr(c,d)", same_as=lambda c, d: law("mielke", c * d, c)),
    Entry("burr12(c,d)", density="x**(c-1)*(1+x**c)**(-d-1)", on=_POSITIVE),
    Entry("cauchy", density="1/(1+x**2)"),
    Entry("chi(df)", density="x**(df-1)*exp(-x**2/2)", on=_POSITIVE, verified=True),
    Entry(
        "chi2(df)",
        density="x**(df/2-1)*exp(-x/2)",
        on=_POSITIVE,
        family=_from_zero("gamma", lambda scale, df: [df / 2, 2 * scale]),
        moments=closed_moments.chi_squared,
        verified=True,
    ),
    Entry("cosine", density="1+cos(x)", on="-pi,pi"),
    Entry(
        "crystalball(beta,m)",
        "1<m",
        density="piecewise((exp(-x**2/2),x>-beta),(exp(-beta**2/2)*(1-beta*(beta+x)/m)**-m,true))",
    ),
    Entry("dgamma(a)", density="abs(x)**(a-1)*exp(-abs(x))"),
    Entry(
        "dpareto_lognorm(u,s,a,b)",
        "u real",
        density="x**(-a-1)*exp(a*u+(a*s)**2/2)*erfc((a*s-(log(x)-u)/s)/sqrt(2))"
        "+x**(b-1)*exp((b*s)**2/2-b*u)*erfc((b*s+(log(x)-u)/s)/sqrt(2))",
        on=_POSITIVE,
        moments=closed_moments.double_pareto_lognormal,
        tail=lambda u, s, a, b: a,
    ),
    Entry("dweibull(c)", density="abs(x)**(c-1)*exp(-abs(x)**c)"),
    Entry("erlang(a)", same_as=lambda a: law("gamma", a)),
    Entry(
        "expon",
        family=_from_zero("exponential", lambda scale: [1 / scale]),
        same_as=lambda: law("gamma", 1),
    ),
    Entry(
        "exponnorm(K)",
        density="exp(-x/K)*erfc((1/K-x)/sqrt(2))",
        moments=closed_moments.normal_plus_exponential,
    ),
    Entry("exponpow(b)", density="x**(b-1)*exp(x**b-exp(x**b))", on=_POSITIVE),
    Entry("exponweib(a,c)", density="(1-exp(-x**c))**(a-1)*exp(-x**c)*x**(c-1)", on=_POSITIVE),
    Entry(
        "f(dfn,dfd)",
        density="x**(dfn/2-1)*(1+dfn*x/dfd)**(-(dfn+dfd)/2)",
        on=_POSITIVE,
        verified=True,
    ),
    Entry("fatiguelife(c)", density="(x+1)*x**(-3/2)*exp(-(x+1/x-2)/(2*c**2))", on=_POSITIVE),
    Entry("fisk(c)", same_as=lambda c: law("burr12", c, 1)),
    Entry("foldcauchy(c)", "0<=c", density="1/(1+(x-c)**2)+1/(1+(x+c)**2)", on=_POSITIVE),
    Entry("foldnorm(c)", "0<=c", density="exp(-(x-c)**2/2)+exp(-(x+c)**2/2)", on=_POSITIVE),
    Entry(
        "gamma(a)",
        family=_from_zero("gamma", lambda scale, a: [a, scale]),
        same_as=lambda a: law("chi2", 2 * a).moved(0, _HALF),
    ),
    Entry(
        "gausshyper(a,b,c,z)", "c real, -1<z", density="x**(a-1)*(1-x)**(b-1)*(1+z*x)**-c", on=_UNIT
    ),
    Entry(
        "genexpon(a,b,c)",
        density="(a+b*(1-exp(-c*x)))*exp(-(a+b)*x+b*(1-exp(-c*x))/c)",
        on=_POSITIVE,
    ),
    Entry(
        "genextreme(c)",
        "c real",
        same_as=lambda c: law("gengamma", 1, 1 / c).moved(1 / c, -1 / c) if c else law("gumbel_r"),
    ),
    Entry(
        "gengamma(a,c)",
        "c!=0",
        density="x**(c*a-1)*exp(-x**c)",
        on=_POSITIVE,
        weight=lambda a, c: Weibull(c) if a == 1 and c > 0 else None,
        verified=True,
    ),
    Entry("genhalflogistic(c)", density="(1-c*x)**(1/c-1)/(1+(1-c*x)**(1/c))**2", on="0,1/c"),
    Entry(
        "genhyperbolic(p,a,b)",
        "p real, -a<b<a",
        density="exp(b*x)*besselk(p-1/2,a*sqrt(1+x**2))*(1+x**2)**(p/2-1/4)",
        moments=closed_moments.generalised_hyperbolic,
    ),
    Entry(
        "geninvgauss(p,b)",
        "p real",
        density="x**(p-1)*exp(-b*(x+1/x)/2)",
        on=_POSITIVE,
        moments=closed_moments.generalised_inverse_gaussian,
    ),
    Entry("genlogistic(c)", density="exp(-x)*(1+exp(-x))**(-c-1)"),
    Entry("gennorm(beta)", density="exp(-abs(x)**beta)"),
    Entry("genpareto(c)", "c real", same_as=_generalised_pareto),
    Entry("gibrat", same_as=lambda: law("lognorm", 1)),
    Entry("gompertz(c)", density="exp(x-c*exp(x))", on=_POSITIVE),
    Entry("gumbel_l", density="exp(x-exp(x))"),
    Entry("gumbel_r", density="exp(-x-exp(-x))"),
    Entry("halfcauchy", density="1/(1+x**2)", on=_POSITIVE),
    Entry("halfgennorm(beta)", same_as=lambda beta: law("gengamma", 1 / beta, beta)),
    Entry("halflogistic", density="exp(-x)/(1+exp(-x))**2", on=_POSITIVE),
    Entry(
        "halfnorm",
        family=_from_zero("halfnormal", lambda scale: [scale]),
        same_as=lambda: law("chi", 1),
    ),
    Entry("hypsecant", density="1/cosh(x)"),
    Entry("invgamma(a)", density="x**(-a-1)*exp(-1/x)", on=_POSITIVE, verified=True),
    Entry(
        "invgauss(mu)",
        density="x**(-3/2)*exp(-x/(2*mu**2)-1/(2*x))",
        on=_POSITIVE,
        moments=closed_moments.inverse_gaussian,
    ),
    Entry("invweibull(c)", same_as=lambda c: law("gengamma", 1, -c)),
    Entry(
        "irwinhall(n)",
        "n whole, 0<n",
        same_as=lambda n: law("uniform") if n == 1 else None,
        density=lambda n: _irwin_hall_density(n) if n <= 50 else "",
        on="0,n",
        moments=closed_moments.irwin_hall,
    ),
    Entry(
        "jf_skew_t(a,b)",
        density="exp((a-b)*asinh(x/sqrt(a+b)))*(a+b+x**2)**(-(a+b+1)/2)",
        moments=closed_moments.skew_t,
        tail=lambda a, b: 2 * min(a, b),
    ),
    Entry("johnsonsb(a,b)", "a real", density="exp(-(a+b*log(x/(1-x)))**2/2)/(x*(1-x))", on=_UNIT),
    Entry(
        "johnsonsu(a,b)",
        "a real",
        density="exp(-(a+b*asinh(x))**2/2)/sqrt(1+x**2)",
        moments=closed_moments.johnson_unbounded,
    ),
    Entry("kappa3(a)", density="(a+x**a)**(-1-1/a)", on=_POSITIVE),
    Entry(
        "kappa4(h,k)",
        "h real, k real",
        same_as=lambda h, k: None if h else law("genextreme", k),
        density=_kappa4_density,
        on=_kappa4_ends,
    ),
    Entry("ksone(n)", refusal=_NO_CLOSED_FORM),
    Entry("kstwo(n)", refusal=f"{_NO_CLOSED_FORM}; kstwobign is its limit, times sqrt(n)"),
    Entry("kstwobign", on=_POSITIVE, moments=closed_moments.kolmogorov),
    Entry("landau", refusal=f"it has no mean, and {_NO_CLOSED_FORM}; moyal approximates it"),
    Entry("laplace", density="exp(-abs(x))", verified=True),
    Entry(
        "laplace_asymmetric(kappa)", density="piecewise((exp(-kappa*x),x>0),(exp(x/kappa),true))"
    ),
    Entry("levy", same_as=lambda: law("invgamma", _HALF).moved(0, _HALF)),
    Entry("levy_l", same_as=lambda: law("levy").moved(0, -1)),
    Entry(
        "levy_stable(alpha,beta)",
        "beta real",
        refusal="it has no variance unless alpha is 2, when it is a normal law; "
        "write norm, or cauchy or levy with --support",
    ),
    Entry("loggamma(c)", density="exp(c*x-exp(x))"),
    Entry("logistic", density="exp(-x)/(1+exp(-x))**2"),
    Entry("loglaplace(c)", density="piecewise((x**(c-1),x<1),(x**(-c-1),true))", on=_POSITIVE),
    Entry(
        "lognorm(s)",
        density="exp(-log(x)**2/(2*s**2))/x",
        on=_POSITIVE,
        family=lambda loc, scale, s: (
            ("lognormal", [Fraction(0), s]) if (loc, scale) == (0, 1) else None
        ),
        weight=lambda s: Lognormal(Fraction(0), s),
        verified=True,
    ),
    Entry("loguniform(a,b)", "0<a<b", density="1/x", on="a,b"),
    Entry("lomax(c)", same_as=lambda c: law("pareto", c).moved(-1, 1)),
    Entry("maxwell", same_as=lambda: law("chi", 3)),
    Entry("mielke(k,s)", density="x**(k-1)*(1+x**s)**(-1-k/s)", on=_POSITIVE),
    Entry("moyal", density="exp(-(x+exp(-x))/2)"),
    Entry("nakagami(nu)", density="x**(2*nu-1)*exp(-nu*x**2)", on=_POSITIVE),
    Entry(
        "ncf(dfn,dfd,nc)",
        "0<=nc",
        same_as=lambda dfn, dfd, nc: None if nc else law("f", dfn, dfd),
        density="x**(dfn/2-1)*(dfd+dfn*x)**(-(dfn+dfd)/2)"
        "*hyp1f1((dfn+dfd)/2,dfn/2,nc/2-nc*dfd/(2*(dfd+dfn*x)))",
        on=_POSITIVE,
        moments=closed_moments.noncentral_f,
        tail=lambda dfn, dfd, nc: dfd / 2,
    ),
    Entry(
        "nct(df,nc)",
        "nc real",
        same_as=lambda df, nc: None if nc else law("t", df),
        density="(df+x**2)**(-(df+1)/2)*(hyp1f1((df+1)/2,1/2,nc**2/2*(1-df/(df+x**2)))"
        "+gamma(df/2+1)/gamma((df+1)/2)*nc*x*sqrt(2/(df+x**2))"
        "*hyp1f1(df/2+1,3/2,nc**2/2*(1-df/(df+x**2))))",
        moments=closed_moments.noncentral_t,
        tail=lambda df, nc: df,
    ),
    Entry(
        "ncx2(df,nc)",
        "0<=nc",
        same_as=lambda df, nc: None if nc else law("chi2", df),
        density="exp(-x/2)*x**(df/4-1/2)*besseli(df/2-1,sqrt(nc*x))",
        on=_POSITIVE,
        moments=closed_moments.noncentral_chi_squared,
    ),
    Entry("norm", density="exp(-x**2/2)", family=lambda loc, scale: ("normal", [loc, abs(scale)])),
    Entry("norminvgauss(a,b)", "-a<b<a", same_as=lambda a, b: law("genhyperbolic", -_HALF, a, b)),
    Entry(
        "pareto(b)",
        density="x**(-b-1)",
        on="1,inf",
        moments=lambda count, b: [to_fmpq(b / (b - k)) for k in range(count)],
        tail=lambda b: b,
        verified=True,
    ),
    Entry(
        "pearson3(skew)",
        "skew real",
        same_as=lambda s: law("gamma", 4 / s**2).moved(-2 / s, s / 2) if s else law("norm"),
    ),
    Entry("powerlaw(a)", same_as=lambda a: law("beta", a, 1)),
    Entry(
        "powerlognorm(c,s)",
        density="exp(-log(x)**2/(2*s**2))/x*erfc(log(x)/(s*sqrt(2)))**(c-1)",
        on=_POSITIVE,
    ),
    Entry("powernorm(c)", density="exp(-x**2/2)*erfc(x/sqrt(2))**(c-1)"),
    Entry("rayleigh", same_as=lambda: law("chi", 2)),
    Entry("rdist(c)", same_as=lambda c: law("beta", c / 2, c / 2).moved(-1, 2)),
    Entry("recipinvgauss(mu)", density="exp(-(1/x-2*mu+mu**2*x)/(2*mu**2))/sqrt(x)", on=_POSITIVE),
    Entry("reciprocal(a,b)", "0<a<b", same_as=lambda a, b: law("loguniform", a, b)),
    Entry("rel_breitwigner(rho)", density="1/((x**2-rho**2)**2+rho**2)", on=_POSITIVE),
    Entry("rice(b)", "0<=b", density="x*exp(-x**2/2)*besseli(0,b*x)", on=_POSITIVE),
    Entry("semicircular", same_as=lambda: law("rdist", 3)),
    Entry("skewcauchy(a)", "-1<a<1", density="1/(1+x**2/(1+a*sign(x))**2)"),
    Entry("skewnorm(a)", "a real", density="exp(-x**2/2)*erfc(-a*x/sqrt(2))"),
    Entry("studentized_range(k,df)", refusal=_NO_CLOSED_FORM),
    Entry(
        "t(df)",
        density="(1+x**2/df)**(-(df+1)/2)",
        moments=closed_moments.student,
        tail=lambda df: df,
        verified=True,
    ),
    Entry("trapezoid(c,d)", "0<=c<=d<=1", density=_trapezoid_density, on=_UNIT),
    Entry(
        "triang(c)",
        "0<=c<=1",
        family=lambda loc, scale, c: ("triangular", sorted([loc, loc + c * scale, loc + scale])),
        same_as=lambda c: law("trapezoid", c, c),
    ),
    Entry("truncexpon(b)", "b end, 0<b", same_as=lambda b: law("expon").cut_to(between(0, b))),
    Entry(
        "truncnorm(a,b)",
        "a end, b end, a<b",
        same_as=lambda a, b: law("norm").cut_to(between(a, b)),
    ),
    Entry(
        "truncpareto(b,c)",
        "b!=0, c end, 1<c",
        same_as=lambda b, c: law("pareto", b).cut_to(between(1, c)) if b > 0 else None,
        density="x**(-b-1)",
        on="1,c",
    ),
    Entry(
        "truncweibull_min(c,a,b)",
        "b end, 0<=a<b",
        same_as=lambda c, a, b: law("weibull_min", c).cut_to(between(a, b)),
    ),
    Entry(
        "tukeylambda(lam)",
        "lam real",
        same_as=lambda lam: None if lam else law("logistic"),
        on=lambda lam: "-1/lam,1/lam" if lam > 0 else "-inf,inf",
        moments=closed_moments.tukey_lambda,
        tail=lambda lam: -1 / lam if lam < 0 else None,
    ),
    Entry(
        "uniform",
        density="1",
        on=_UNIT,
        family=lambda loc, scale: ("uniform", sorted([loc, loc + scale])),
    ),
    Entry(
        "vonmises(kappa)",
        "0<=kappa",
        refusal="it lives on a circle, and its density repeats along the whole line; "
        "write vonmises_line, which is one period of it",
    ),
    Entry("vonmises_line(kappa)", "0<=kappa", density="exp(kappa*cos(x))", on="-pi,pi"),
    Entry("wald", same_as=lambda: law("invgauss", 1)),
    Entry("weibull_max(c)", same_as=lambda c: law("weibull_min", c).moved(0, -1)),
    Entry(
        "weibull_min(c)",
        family=_from_zero("weibull", lambda scale, c: [c, scale]),
        same_as=lambda c: law("gengamma", 1, c),
    ),
    Entry("wrapcauchy(c)", "0<c<1", density="1/(1+c**2-2*c*cos(x))", on="0,2*pi"),
]

_COUNTING = [
    Entry("bernoulli(p)", "0<p<1", same_as=lambda p: law("binom", 1, p)),
    Entry(
        "betabinom(n,a,b)",
        "n whole, 0<n",
        on="0,n",
        probabilities=by_ratios(lambda j, n, a, b: (n - j) * (a + j) / ((j + 1) * (b + n - j - 1))),
        moments=by_factorial_ratios(lambda k, n, a, b: (n - k) * (a + k) / (a + b + k)),
    ),
    Entry(
        "betanbinom(n,a,b)",
        "n whole, 0<n",
        on=_POSITIVE,
        probabilities=by_ratios(lambda j, n, a, b: (n + j) * (b + j) / ((j + 1) * (a + b + n + j))),
        least=lambda n, a, b: to_ball(a).rising(int(n)) / to_ball(a + b).rising(int(n)),
        moments=by_factorial_ratios(lambda k, n, a, b: (n + k) * (b + k) / (a - k - 1)),
        tail=lambda n, a, b: a,
    ),
    Entry(
        "binom(n,p)",
        "n whole, 0<n, 0<p<1",
        on="0,n",
        probabilities=by_ratios(lambda j, n, p: (n - j) * p / ((j + 1) * (1 - p))),
        moments=by_factorial_ratios(lambda k, n, p: (n - k) * p),
        verified=True,
    ),
    Entry(
        "boltzmann(lambda_,N)",
        "N whole, 1<N",
        same_as=lambda rate, n: law("planck", rate).cut_to(between(0, n - 1)),
    ),
    Entry(
        "dlaplace(a)",
        probabilities=by_values(lambda j, a: to_ball(-a * abs(j)).exp()),
        moments=counting.discrete_laplace,
    ),
    Entry(
        "geom(p)",
        "0<p<1",
        same_as=lambda p: law("nbinom", 1, p).moved(1, 1),
        verified=True,
    ),
    Entry(
        "hypergeom(M,n,N)",
        _URN,
        on=_urn_ends,
        probabilities=by_ratios(_urn_ratio),
        moments=by_factorial_ratios(lambda k, m, n, draws: (n - k) * (draws - k) / max(m - k, 1)),
    ),
    Entry(
        "logser(p)",
        "0<p<1",
        on="1,inf",
        probabilities=by_ratios(lambda j, p: p * j / (j + 1)),
        least=lambda p: to_ball(-p) / to_ball(-p).log1p(),
        moments=counting.logarithmic,
    ),
    Entry(
        "nbinom(n,p)",
        "0<p<1",
        on=_POSITIVE,
        probabilities=by_ratios(lambda j, n, p: (n + j) * (1 - p) / (j + 1)),
        least=lambda n, p: power(p, n),
        moments=by_factorial_ratios(lambda k, n, p: (n + k) * (1 - p) / p),
        verified=True,
    ),
    Entry(
        "nchypergeom_fisher(M,n,N,odds)", _URN, on=_urn_ends, probabilities=by_ratios(_urn_ratio)
    ),
    Entry(
        "nchypergeom_wallenius(M,n,N,odds)", _URN, on=_urn_ends, probabilities=counting.wallenius
    ),
    Entry(
        "nhypergeom(M,n,r)",
        "M whole, n whole, r whole, 0<n, 0<r, n+r<=M",
        same_as=lambda total, n, r: law("betabinom", n, r, total - n - r + 1),
    ),
    Entry(
        "planck(lambda_)",
        on=_POSITIVE,
        probabilities=by_values(lambda j, rate: to_ball(-rate * j).exp()),
        least=lambda rate: -to_ball(-rate).expm1(),
        moments=counting.planck,
    ),
    Entry(
        "poisson(mu)",
        on=_POSITIVE,
        probabilities=by_ratios(lambda j, mu: mu / (j + 1)),
        least=lambda mu: to_ball(-mu).exp(),
        moments=by_factorial_ratios(lambda k, mu: mu),
        verified=True,
    ),
    Entry(
        "poisson_binom(p,...)",
        "0<=p<=1",
        on=lambda *chances: f"{chances.count(1)},{len(chances) - chances.count(0)}",
        probabilities=counting.poisson_binomial,
        placed=False,
    ),
    Entry(
        "randint(low,high)",
        "low whole, high whole, low+1<high",
        same_as=lambda low, high: law("betabinom", high - low - 1, 1, 1).moved(low, 1),
    ),
    Entry(
        "skellam(mu1,mu2)",
        probabilities=by_values(counting.skellam_probability),
        moments=counting.skellam,
    ),
    Entry("yulesimon(alpha)", same_as=lambda alpha: law("betanbinom", 1, alpha, 1).moved(1, 1)),
    Entry(
        "zipf(a)",
        "1<a",
        on="1,inf",
        probabilities=by_values(lambda j, a: power(j, -a)),
        least=lambda a: 1 / to_ball(a).zeta(),
        moments=counting.zipf,
        tail=lambda a: a - 1,
    ),
    Entry(
        "zipfian(a,n)",
        "0<=a, n whole, 1<n",
        on="1,n",
        probabilities=by_values(lambda j, a, n: power(j, -a)),
    ),
]

LAWS = {entry.name: entry for entry in (*_OWN, *_CONTINUOUS, *_COUNTING)}
OWN_NAMES = [entry.name for entry in _OWN]
"""The laws that scipy.stats does not have under that name."""
DEFAULTS = {
    "lognormal": ["0", "1"],
    "halfnormal": ["1"],
    "normal": ["0", "1"],
    "exponential": ["1"],
}
"""What a name alone stands for."""
OTHER_NAMES = {
    "binomial": "binom",
    "geometric": "geom",
    "negative_binomial": "nbinom",
    "student_t": "t",
    "chi_squared": "chi2",
    "inverse_gamma": "invgamma",
    "hypergeometric": "hypergeom",
}
"""Names in full, which take the same parameters."""
