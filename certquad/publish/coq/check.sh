(
  set -eu
  folder=$(mktemp -d); trap 'rm -r "$folder"' EXIT; cp "$1" "$folder/whole"; cd "$folder"
  sed '/^(. The claim ends here/q' whole > Claim.v; last=$(grep -c '' Claim.v)
  sed '1,/^(. The claim ends here/d' whole > Rest.v
  coqc -w none Claim.v; coqc -w none -ri Claim Rest.v > /dev/null
  assumptions() {
    echo "Require Claim $1. Definition it := $2. Print Assumptions it." > It.v
    coqc -w none It.v > list
    coqchk -silent -o -bytecode-compiler yes -norec "$1" -norec It >> list 2>&1 ||
      { tail -n 3 list >&2; exit 1; }
    sort list
  }
  assumptions Claim 'Claim.usual' > allowed
  assumptions Rest '(Claim.usual, Rest.proof : Claim.claim)' > used
  diff allowed used
  echo "Proved: the claim that ends on line $last of $1"
)
