//! A secret is told by its name, its shape and its use. In the texts, `%` is a random key.

use connlint_fixtures::text::entered_data;

use crate::sandbox::{NONE, Sandbox, scan};

const KEY: &str = "h8Kd2Lq9Zr4Wm7XcT5vB1nY6";
const PASSWORD: &str = "Kd8!wzR3pqe";
const TOKEN_RULE: &[&str] = &["embedded-token"];
const PASSWORD_RULE: &[&str] = &["plaintext-password"];

/// Each query must give these findings at `high`, be read in full, and stay out of the report.
#[track_caller]
fn assert_each(expected: &[&str], queries: impl IntoIterator<Item = impl AsRef<str>>) {
    let queries: Vec<_> =
        queries.into_iter().map(|query| query.as_ref().replace('%', KEY)).collect();
    let files = queries
        .iter()
        .enumerate()
        .map(|(index, query)| (format!("{index}.pq"), query.clone().into()));
    let run = Sandbox::with(files).json("scan --min-severity high");
    assert_eq!(run.skipped(), NONE);
    assert!(!run.stdout.contains(&KEY[..8]) && !run.stdout.contains(&PASSWORD[..8]));
    let findings = run.list("findings", &["path", "rule"]);
    for (index, query) in queries.iter().enumerate() {
        let lead = format!("{index}.pq ");
        let rules: Vec<_> =
            findings.iter().filter_map(|finding| finding.strip_prefix(&lead)).collect();
        assert_eq!(rules, expected, "{query}");
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn variable(name: &str, value: &str) -> String {
    format!("let #\"{name}\" = {} in 1", quoted(value))
}

fn header(name: &str, expression: &str) -> String {
    format!(r#"Web.Contents("https://a.example", [Headers = [#"{name}" = {expression}]])"#)
}

fn get(url: &str) -> String {
    format!("Web.Contents({})", quoted(url))
}

fn post(body: &str) -> String {
    format!(r#"Web.Contents("https://a.example", [Content = Text.ToBinary({body})])"#)
}

fn login(user: &str, password: &str) -> String {
    format!(r#"Odbc.DataSource("Server=db7;UID={user};PWD={password}")"#)
}

#[test]
fn qualifiers_vendors_and_languages_do_not_hide_a_name() {
    let keys = "ApiKeyProd|APIKEYPROD|API Key (old)|client_secret_1|TokenValue|TokenZendesk|BingMapsKey|\
                HubSpotPAT|ChaveAPI|Clave API|API-Schlüssel|Ключ API|密钥";
    assert_each(TOKEN_RULE, keys.split('|').map(|name| variable(name, "%")));
    let passwords = "PasswordProd|PWD_ORACLE|SftpPass|pw_prod|SenhaBanco|ContraseñaBD|Mot de passe SQL|\
                     clave|Hasło|ПарольБД|ŞİFRE|SetPassword";
    assert_each(PASSWORD_RULE, passwords.split('|').map(|name| variable(name, PASSWORD)));
}

#[test]
fn a_vendors_header_or_parameter_holds_a_key() {
    let headers =
        ["X-Auth", "x-apisports-key", "X-Metabase-Session", "X-Session-Id", "security-key"];
    assert_each(TOKEN_RULE, headers.map(|name| header(name, "\"%\"")));
    let parameters = ["key", "token_auth", "registrationkey", "app_id"];
    assert_each(TOKEN_RULE, parameters.map(|name| get(&format!("https://a.example/?{name}=%"))));
    assert_each(
        TOKEN_RULE,
        [
            header("Authentication", "\"Bearer %\""),
            header("X-Auth", "\"Token %\""),
            header("X-Zorva-Session", "\"3f9c04e0-4b89-41d3-9a0c-0305e82c3301\""),
            header("Cookie", "\"lang=en; .AspNetCore.Cookies=%\""),
            header("Cookie", "\"lang=en; app_session=%\""),
        ],
    );
}

#[test]
fn a_name_that_is_about_a_secret_or_an_id_holds_none() {
    let names = [
        "TokenEndpoint",
        "ApiKeyId",
        "PasswordHash",
        "PartitionKey",
        "PublicKey",
        "ETag",
        "Commit",
    ];
    assert_each(&[], names.map(|name| variable(name, "%")));
    let labels = [
        ("ResetPassword", "Reset"),
        ("LostPassword", "Self service"),
        ("IsEncryptedPassword", "-1"),
        ("Pass", "Y"),
        ("Pass", "Green"),
        ("Pass", "#00B050"),
        ("PasswordQuery", "SELECT pwd FROM t"),
        ("AccessToken", "oauth2/v2.0/token"),
        ("Token", "0x90681cc42e07025cb2c078d383f94998247a30d9"),
        ("Senha", "Senha"),
        ("ClaveProducto", "AB12CD34"),
        ("ApiKeyProd", "CustomerOrderLineItem2024"),
    ];
    assert_each(&[], labels.map(|(name, value)| variable(name, value)));
    let parameters =
        ["code=US0378331005", "key=US0378331005", "token=USDC", "id=%", "next_page_token=%"];
    assert_each(&[], parameters.map(|pair| get(&format!("https://a.example/?{pair}"))));
}

#[test]
fn a_declared_boolean_or_number_is_no_secret() {
    let report = |kind: &str| {
        let parameter = format!(
            "<Report><ReportParameter Name='Password'><DataType>{kind}</DataType>\
             <DefaultValue><Values><Value>20260131</Value></Values></DefaultValue></ReportParameter></Report>"
        );
        scan("a.rdl", parameter).rules()
    };
    let package = |kind: &str| {
        let variable = format!(
            "<DTS:Executable><DTS:Variable DTS:ObjectName='Password'>\
             <DTS:VariableValue DTS:DataType='{kind}'>20260131</DTS:VariableValue></DTS:Variable></DTS:Executable>"
        );
        scan("a.dtsx", variable).rules()
    };
    assert_eq!([report("String"), package("8")], [PASSWORD_RULE, PASSWORD_RULE]);
    assert_eq!([report("Integer"), package("3")], [NONE, NONE]);
}

#[test]
fn a_placeholder_is_no_key_and_a_weak_password_is_a_password() {
    let placeholders = "API_KEY|my-api-key|mytestapikey|dummy|YOUR_V3_API_KEY|Your API key here!|SUA_CHAVE_AQUI|\
                        sk-xxxxxxxxxxxx|abc*******xyz|eyJ...|[KEY]|1234567890";
    assert_each(&[], placeholders.split('|').map(|value| header("x-api-key", &quoted(value))));
    assert_each(
        &[],
        ["[PLACEHOLDER]", "DB_PASSWORD", "SUA_SENHA"].map(|password| login("rep", password)),
    );
    assert_each(&[], [login("username", "password")]);
    let weak = ["sa", "1", "password", "dummy", "123456", "changeme", "TuPass2024"];
    assert_each(PASSWORD_RULE, weak.map(|password| login("rep", password)));
    assert_each(
        TOKEN_RULE,
        ["k-123", "winteriscoming"].map(|key| header("x-api-key", &quoted(key))),
    );
}

#[test]
fn a_key_in_a_path_needs_a_vendor_a_name_or_a_version_before_it() {
    let keys = [
        "https://hooks.slack.com/services/T0AB12CD3/B0EF45GH6/%",
        "https://discord.com/api/webhooks/123456789012345678/%%",
        "https://api.telegram.org/bot6012345678:AA%h8Kd2Lq9Z/getUpdates",
        "https://api.rates.example/v6/%/latest",
        "https://a.example/apikey/%/items",
        "https://a.example/export/ghp_%h8Kd2Lq9Zr4W/a.csv",
    ];
    assert_each(TOKEN_RULE, keys.map(get));
    assert_each(
        TOKEN_RULE,
        [
            r#"Web.Contents("https://hooks.slack.com/services", [RelativePath = "T0AB12CD3/B0EF45GH6/%"])"#,
            "// https://hooks.slack.com/services/T0AB12CD3/B0EF45GH6/%\n1",
        ],
    );
    let ids = [
        "https://docs.google.com/spreadsheets/d/%%/export",
        "https://api.example.com/v1/documents/%",
        "https://cdn.example.com/v1/%/a.csv",
        "https://api.airtable.com/v0/appH8Kd2Lq9Zr4Wm7/Table",
        "https://hooks.slack.com/services/T00000000/B00000000/XXXXXXXXXXXXXXXXXXXXXXXX",
    ];
    assert_each(&[], ids.map(get));
}

/// The other cells are what a wrong row would give: they would count as keys too.
#[test]
fn a_value_is_followed_through_tables_and_lists() {
    let settings = r#"#table({"N", "V"}, {{"url", "other1"}, {"k", "sunny9"}})"#;
    let entered = entered_data(r#"[["url","other1"],["k","sunny9"]]"#);
    let picks = [
        format!(r#"{settings}{{[N = "k"]}}[V]"#),
        format!(r#"Table.SelectRows({settings}, each [N] = "k" and 1 = 1){{0}}[V]"#),
        format!(r#"((name) => {settings}{{[N = name]}}[V])("k")"#),
        format!(r#"List.Last(Table.Column({settings}, "V"))"#),
        format!(
            r#"Record.FromTable(Table.RenameColumns({settings}, {{{{"N", "Name"}}, {{"V", "Value"}}}}))[k]"#
        ),
        format!(r#"Table.FromRows({entered}, type table [#"N" = text, V b = text]){{1}}[V b]"#),
        r#"Table.PromoteHeaders(Table.FromColumns({{"k", "sunny9"}})){0}[k]"#.into(),
        r#"Table.First(Table.Combine({Table.FromRecords({[k = "sunny9"]})}))[k]"#.into(),
        r#"List.Select({[n = 1, k = "other1"], [n = 2, k = "sunny9"]}, each [n] = 2){0}[k]"#.into(),
        r#"Record.Field([prod = [k = "sunny9"], dev = [k = ""]], Environment)[k]"#.into(),
        r#"Json.Document("{""k"": ""sunny9""}")[k]"#.into(),
    ];
    assert_each(TOKEN_RULE, picks.map(|pick| header("x-api-key", &pick)));
}

#[test]
fn a_function_is_followed_into_each_row() {
    let send = |value| header("x-api-key", value);
    let keys = r#"#table({"k"}, {{"sunny9"}, {"rainy8"}})"#;
    let entered = entered_data(r#"[["sunny9"],["rainy8"]]"#);
    let added =
        r#"Table.Sort(Table.AddColumn(T, "k", each if [a] then "sunny9" else "rainy8"), "a")"#;
    assert_each(
        &[TOKEN_RULE[0]; 2],
        [
            format!(r#"List.Transform({{"sunny9", "rainy8"}}, each {})"#, send("_")),
            format!(r#"Table.AddColumn({keys}, "r", (row) => {})"#, send("row[k]")),
            format!(
                r#"let f = (k) => {} in Table.TransformColumns({keys}, {{"k", f}})"#,
                send("k")
            ),
            format!(
                r#"Table.AddColumn(Table.FromRows({entered}), "r", each {})"#,
                send("[Column1]")
            ),
            format!(r#"Table.AddColumn({added}, "r", each {})"#, send("[k]")),
        ],
    );
}

#[test]
fn a_cell_that_nothing_uses_needs_both_the_name_and_the_shape_of_a_key() {
    let entered = |rows: &str| format!("Table.FromRows({})", entered_data(&rows.replace('%', KEY)));
    assert_each(
        TOKEN_RULE,
        [r#"#table({"ApiKey"}, {{"%"}})"#.into(), entered(r#"[["ApiKey","%"]]"#)],
    );
    assert_each(PASSWORD_RULE, [entered(r#"[["Server=db7;PWD=sunny9"]]"#)]);
    assert_each(&[], [r#"#table({"Key", "Password", "ApiKey"}, {{"%", "sunny9", "sunny9"}})"#]);
}

#[test]
fn equal_cells_of_entered_data_each_count_where_they_stand() {
    let entered = |rows: &str| format!("Table.FromRows({})", entered_data(&rows.replace('%', KEY)));
    let weak = entered(r#"[["sunny9"],["sunny9"]]"#);
    assert_each(
        TOKEN_RULE,
        [
            entered(r#"[["Note","%"],["ApiKey","%"]]"#),
            header("x-api-key", &format!("{weak}{{1}}[Column1]")),
        ],
    );
}

#[test]
fn a_value_has_only_the_first_shape_that_fits_however_a_rule_asks() {
    let shapes = [
        ("<pwd>", "placeholder"),
        ("xxxxxxxx", "placeholder"),
        ("demo", "public-token"),
        ("1", "switch"),
        ("123456", "sequence"),
        ("480213", "number"),
        ("DE0007164600", "identifier"),
        ("oauth2/token", "path"),
        (KEY, "random"),
        ("my-api-key", "secret-name"),
        ("Summer2026!", "mixed"),
        ("sunny day", "words"),
    ];
    let rule = |(id, test): (String, String)| {
        let all = format!("{{ field = 'key', equals = 'Odd' }}, {{ field = 'shape', {test} }}");
        let head = format!("id = '{id}'\nseverity = 'high'\nmessage = 'm'");
        (
            format!("own/{id}.toml"),
            format!("{head}\n[[match]]\non = 'setting'\nall = [{all}]").into(),
        )
    };
    let rules = shapes.iter().flat_map(|(_, shape)| {
        [("equals", format!("'{shape}'")), ("matches", format!("'^{shape}$'"))]
            .map(|(test, wanted)| (format!("{test}-{shape}"), format!("{test} = {wanted}")))
    });
    let sandbox = Sandbox::with(rules.map(rule));
    for (value, shape) in shapes {
        sandbox.write("a.udl", format!("[oledb]\nData Source=db7;Odd={value}"));
        let run = sandbox.json("scan a.udl --rules own --min-severity high");
        let expected = [format!("equals-{shape}"), format!("matches-{shape}")];
        assert_eq!(run.list("findings", &["rule"]), expected, "{value}");
    }
}

#[test]
fn of_a_signed_header_only_a_written_secret_counts() {
    let computed = [
        r#""SharedKeyLite finstorage01:" & Sig"#,
        r#""OAuth realm=""1234567_SB1"",oauth_consumer_key=""%""," & Rest"#,
        r#"Uri.EscapeDataString("type=master&ver=1.0&sig=" & Sig)"#,
        r#""AWS4-HMAC-SHA256 Credential=%/" & Day & "/s3/aws4_request, Signature=" & Sig"#,
    ];
    assert_each(&[], computed.map(|value| header("Authorization", value)));
    let written = [
        r#""SharedKey finstorage01:%=""#,
        r#""OAuth realm=""1"",oauth_token=""%"",oauth_nonce=""" & Nonce & """""#,
        r#""SharedAccessSignature sr=a&sig=%&se=1""#,
    ];
    assert_each(TOKEN_RULE, written.map(|value| header("Authorization", value)));
}

#[test]
fn comments_and_names_are_read_for_secrets() {
    let in_comment = |comment: &str| format!("// {comment}\n1");
    let keys =
        ["old key: %", "Bearer %", r#"curl -H "x-api-key: %" https://a"#, "ghp_%h8Kd2Lq9Zr4W"];
    assert_each(TOKEN_RULE, keys.map(in_comment));
    let passwords =
        [format!("curl -u rep:{PASSWORD} https://a"), format!("old password {PASSWORD}")];
    assert_each(PASSWORD_RULE, passwords.map(|comment| in_comment(&comment)));
    assert_each(
        &[],
        ["commit %", "curl -u user:password https://a", "Bearer tokens expire"].map(in_comment),
    );
    assert_each(
        TOKEN_RULE,
        [
            r#"let #"items?api_key=%" = 1 in 1"#,
            r#"section S; shared #"a?api_key=%" = Web.Contents("https://a.example/a?api_key=%");"#,
        ],
    );
}

#[test]
fn graphql_and_multipart_bodies_are_read() {
    let operation = quoted(r#"mutation { login(input: {password: "sunny9"}) { token } }"#);
    let lines =
        r#"{"--b", "Content-Disposition: form-data; name=""password""", "", "sunny9", "--b--"}"#;
    assert_each(
        PASSWORD_RULE,
        [
            post(&operation),
            post(&format!("Json.FromValue([query = {operation}])")),
            post(&format!("Lines.ToText({lines})")),
            post(&format!("Text.Combine({lines}, Character.FromNumber(10))")),
        ],
    );
    let with_variable =
        quoted(r#"mutation ($password: String!) { login(password: $password, a: "b") }"#);
    assert_each(&[], [post(&with_variable)]);
}

#[test]
fn a_rule_can_combine_the_three() {
    let rule = r#"id = "mine"
severity = "low"
message = "{key}: {meaning} {shape} {use}"
none = [{ field = "origin", not_equals = "variable" }]
[[match]]
on = "setting"
all = [{ field = "use", present = true }]"#;
    let query =
        r#"let Clave = "Summer2026!", Unused = "a" in Web.Contents("https://a.example/" & Clave)"#;
    let run = Sandbox::new()
        .write("mine.toml", rule)
        .write("a.pq", query)
        .json("scan a.pq --rules mine.toml");
    assert_eq!(run.of_rule("mine", &["message"]), ["Clave: maybe-password mixed path"]);
}
