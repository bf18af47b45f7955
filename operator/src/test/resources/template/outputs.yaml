# Rendered with variables.json. Each output is Terraform's, which TerraformAgreementIT checks.
- name: a loop with strip markers leaves one line for each server
  template: "backend pool\n%{ for n in nodes ~}\n  server ${n.name} ${n.ip}:${port}\n%{ endfor ~}\n"
  output: "backend pool\n  server w1 192.0.2.11:443\n  server w2 192.0.2.12:443\n  server w3 192.0.2.13:443\n"
- name: a loop over a map goes by code point
  template: '%{ for k, v in labels }${k}=${v};%{ endfor }'
  output: 'Tier=edge;rack=r7;zone=b;'
- name: a loop over a set has each element as its key
  template: '%{ for k, v in toset(ports) }${k}=${v};%{ endfor }'
  output: '80=80;443=443;8443=8443;'
- name: a loop variable hides an outer one only inside the loop
  template: '%{ for port in ports }${port} %{ endfor }${port}'
  output: '8443 80 443 443'
- name: else is taken when the condition is false
  template: '%{ if port == 80 }plain%{ else }%{ if "true" }tls%{ endif }%{ endif }'
  output: 'tls'
- name: a strip marker after a sequence stops at the end of the line
  template: "${port ~}  \n  \n  x"
  output: "443  \n  x"
- name: a strip marker before a sequence stops at the start of the line
  template: "x  \n\n  ${~ port}"
  output: "x  \n\n443"
- name: a strip marker takes a whole CRLF
  template: "%{ if enabled ~}\r\non\r\n%{ endif ~}\r\n"
  output: "on\r\n"
- name: a space between a dollar and the newline survives a strip marker
  template: "a$ \n${~ port}"
  output: 'a$ 443'
- name: a strip marker in a quoted string crosses lines
  template: '${"a\n\n ${~ port}"}'
  output: 'a443'
- name: a lone carriage return makes the rest of the file literal
  template: "${port}\r${port} $${port}"
  output: "443\r${port} ${port}"
- name: a byte order mark is dropped
  template: "\ufeffglobal"
  output: 'global'
- name: doubling escapes only a sigil before a brace
  template: '$${a} %%{b} $$c %%d $$${e} %[hdr(host)] \t $'
  output: '${a} %{b} $$c %%d $${e} %[hdr(host)] \t $'
- name: quoted strings have backslash escapes
  template: '${"\"\t\\\u00e9\U0001F680"}'
  output: "\"\t\\é🚀"
- name: an indented heredoc loses its common indentation
  template: "${<<-TEXT\n    one\n      ${port}\n\n    three\n  TEXT\n}"
  output: "one\n  443\n\nthree\n"
- name: a string of one interpolation keeps the type
  template: '${jsonencode(["${ports}", "${port}", "${port}${""}"])}'
  output: '[[8443,80,443],443,"443"]'
- name: operators bind as usual
  template: '${1 + 2 * 3 - -4 % 3} ${!true || 2 >= 2 && 1 != 1} ${(1 + 2) * 3}'
  output: '8 false 9'
- name: decimal fractions add up
  template: '${0.1 + 0.2} ${0.1 * 3 == 0.3} ${weight * 4} ${1.250e2} ${1e-7}'
  output: '0.3 true 9 125 0.0000001'
- name: large integers are exact
  template: '${9007199254740993 * 1000000007} ${1e30}'
  output: '9007199317791387783186951 1000000000000000000000000000000'
- name: a third has 512 bits when written and 64 when counted
  template: '${1 / 3} ${length([1]) / length(ports)}'
  output: '0.33333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333333335 0.33333333333333333334'
- name: zero has a sign and division by it is infinite
  template: '${0 * -1} ${1 / 0} ${-1 / 0} ${5 % 0} ${-7 % 3} ${7.5 % 2}'
  output: '-0 +Inf -Inf 5 -1 1.5'
- name: equality converts nothing
  template: '${443 == "443"} ${[1] == tolist([1])} ${{a = [1]} == {a = [1]}} ${unset == tostring(null)}'
  output: 'false false true true'
- name: either side of a logical operator can excuse the other
  template: '${unset != null && unset.a} ${unset.a || true}'
  output: 'false true'
- name: a conditional converts its result to the common type
  template: '${jsonencode([true ? 1 : "a", true ? [1, true] : ["a"], true ? {a = 1} : {b = "x"}, true ? 1 : null])}'
  output: '["1",["1","true"],{"a":"1"},1]'
- name: a branch that fails and is not taken still gives its type
  template: '${jsonencode([true ? 1 : "a${unset}", true ? 1 : unset.a])}'
  output: '["1",1]'
- name: indexes convert their keys
  template: '${ports["1"]} ${{1 = "one"}[1]} ${nodes.1.name} ${labels["zone"]}'
  output: '80 one w2 b'
- name: the two splats differ in what they cover
  template: '${jsonencode([nodes[*].name, nodes.*.ports[0], [nodes[0]][*].ports[0], port[*], unset[*]])}'
  output: '[["w1","w2","w3"],[80,443],[80],[443],[]]'
- name: objects take bare, quoted and computed keys
  template: "${jsonencode({\n  port = 1 # bare\n  \"a b\" : 2, (port) = 3\n  null = 4\n})}"
  output: '{"443":3,"a b":2,"null":4,"port":1}'
- name: a for expression filters and groups
  template: '${jsonencode({for n in nodes : n.zone => n.name... if n.ip != ""})}'
  output: '{"a":["w1","w3"],"b":["w2"]}'
- name: the last argument can be expanded
  template: '${max(ports...)} ${min(100, ports...)}'
  output: '8443 80'
- name: text is normalised and measured in clusters
  template: '${decomposed == "café"} ${length("\U0001F1E8\U0001F1EDa\r\n")} ${substr("q\u0301rs", 0, 1)}'
  output: "true 3 q\u0301"
- name: case is mapped one character at a time
  template: '${upper("straße ǆ")} ${lower("İΣΣ")}'
  output: 'STRAßE Ǆ iσσ'
- name: trimming and affixes
  template: '${trimspace("\u00a0 a b\n")}|${trimprefix("aab", "a")}|${trimsuffix("abb", "b")}|${startswith(city, "Zü")}|${endswith(city, "x")}'
  output: 'a b|ab|ab|true|false'
- name: substr counts from either end
  template: '${substr(city, 1, 2)} ${substr(city, -3, -1)} ${substr(city, -2, 0)} [${substr(city, 9, 1)}]'
  output: 'ür ich ch []'
- name: indent skips the first line
  template: '${indent(2, "a\n\nb\n")}|'
  output: "a\n  \n  b\n  |"
- name: split and join
  template: '${jsonencode([split(",", "a,,b,"), split("", "añ"), split(",", ""), join("-", ports, [true])])}'
  output: '[["a","","b",""],["a","ñ"],[""],"8443-80-443-true"]'
- name: replace takes text or a pattern
  template: '${replace("a.b", ".", "$1")} ${replace("ab", "", "-")} ${replace("w12", "/(?P<l>\\pL)(\\d+)/", "$2$${l}$1x")} ${replace("baac", "/a*/", "-")}'
  output: 'a$1b -a-b- 12w -b-c-'
- name: format pads and converts
  template: '${format("%5s|%-5s|%.2s|%q|%t|%[1]v|100%%", "é", 1, "abc", "<", "true")}'
  output: '    é|1    |ab|"\u003c"|true|é|100%'
- name: format writes numbers in every base and style
  template: '${format("%+05d %#x %b %o %.2f %.0f %e %g %v %v", 42, 255, 5, 8, 2.675, 2.5, 1234.5, 0.00001, 100000, 1000000)}'
  output: '+0042 0xff 101 10 2.67 2 1.234500e+03 1e-05 100000 1e+06'
- name: formatlist repeats what is not a list
  template: '${join(" ", formatlist("%s:%d", nodes[*].ip, port))}'
  output: '192.0.2.11:443 192.0.2.12:443 192.0.2.13:443'
- name: jsonencode escapes controls and markup
  template: '${jsonencode("\u0001\u0008\n<>&\u2028é/")}'
  output: '"\u0001\b\n\u003c\u003e\u0026\u2028é/"'
- name: yamlencode nests blocks
  template: '${yamlencode({a = [[1, null], {b = "x\ny\n", c = {}}], "k\nl" = " \t", d = []})}${yamlencode(1)}'
  output: "\"a\":\n- - 1\n  - null\n- \"b\": |\n    x\n    y\n  \"c\": {}\n\"d\": []\n? |-\n  k\n  l\n: \" \\t\"\n1\n...\n"
- name: yamlencode marks a long key
  template: '${yamlencode({(format("%0128d", 0)) = 1, (format("%0129d", 0)) = [1, 2]})}'
  output: "\"00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000\": 1\n? \"000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000\"\n: - 1\n  - 2\n"
- name: list functions
  template: '${jsonencode([sort(ports), distinct(domains), compact(["", "a", null]), flatten([1, [[2], []], {a = [3]}]), concat(ports, ["a"])])}'
  output: '[["443","80","8443"],["shop.example","blog.example","api.example"],["a"],[1,2,{"a":[3]}],[8443,80,443,"a"]]'
- name: element wraps and contains does not convert
  template: '${element(ports, 4)} ${element(ports, -1)} ${contains(ports, 80)} ${contains(ports, "80")}'
  output: '80 443 true false'
- name: range counts up, down and in fractions
  template: '${jsonencode([range(3), range(-2), range(3, 1), range(0, 1, 0.25), length(range(1024))])}'
  output: '[[0,1,2],[0,-1],[3,2],[0,0.25,0.5,0.75],1024]'
- name: map functions
  template: '${jsonencode([keys(labels), values(labels), lookup(labels, "zone"), lookup(labels, "x", null), merge({a = 1, b = 1}, null, {b = [2]})])}'
  output: '[["Tier","rack","zone"],["edge","r7","b"],"b",null,{"a":1,"b":[2]}]'
- name: coalesce skips null and empty strings
  template: '${jsonencode([coalesce(unset, "", 7), coalesce(null, 0, 1)])}'
  output: '["7",0]'
- name: explicit conversions
  template: '${jsonencode([tostring(1.0), tonumber("08"), tolist([1, "a"]), toset([10, 9, 10]), toset([[10], [9]]), tostring(null)])}'
  output: '["1",8,["1","a"],[9,10],[[10],[9]],null]'
- name: try and can catch errors in values
  template: '${try(labels.none, nodes[3], "fallback")} ${can(tonumber("x"))} ${can(null)}'
  output: 'fallback false true'
- name: cidrhost counts from either end
  template: '${cidrhost("192.0.2.77/26", 1)} ${cidrhost("192.0.2.0/24", -2)} ${cidrhost("2001:db8::/32", 65537)}'
  output: '192.0.2.65 192.0.2.254 2001:db8::1:1'
- name: cidrhost takes leading zeros as decimal and a mapped address under a short prefix
  template: '${cidrhost("010.000.0.0/030", 1)} ${cidrhost("0001:00a::/16", 0)} ${cidrhost("::ffff:192.0.2.1/64", 1)} ${cidrhost("::/64", 281470681743361)} ${cidrhost("1:2:3:4:5:6:7::/128", 0)}'
  output: '10.0.0.1 1:: ::1 0.0.0.1 1:2:3:4:5:6:7:0'
- name: cidrhost takes nothing but a literal address
  template: '${jsonencode([for p in ["localhost/8", "1/8", "1.2.3.4", "1.2.3.4/", "1.2.3.4/+8", "[::1]/64", "fe80::1%1/64", "1::2:/64", "::1.2.3/64", "1.2.3.4::/64", "1:2:3:4:5:6:7:8::/64", "0x1.2.3.4/8"] : p if can(cidrhost(p, 0))])}'
  output: '[]'
- name: a group keeps its name inside a repeat and may share it
  template: '${replace("ab", "/(?P<n>.){1,2}/", "$n")} ${replace("ab", "/(?P<n>a)|(?<n>b)/", "[$n]")}'
  output: 'b [a][b]'
- name: a set keeps both zeros and distinct does not
  template: '${jsonencode([toset([0, -0]), distinct([0, -0])])}'
  output: '[[-0,0],[0]]'
- name: a for that fails and is not taken still gives its type
  template: '${jsonencode(false ? [for n in nodes : "w${n.none}"] : [1])}'
  output: '["1"]'
