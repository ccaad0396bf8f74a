section Quiet;
shared TokenUrl = "https://id.example/oauth2/token" meta [IsParameterQuery=true];
shared KeyColumn = "CustomerId2024";
shared PasswordPrompt = "Enter your password";
shared ApiKey = "<your key>" meta [IsParameterQuery=true];
shared Password = null meta [IsParameterQuery=true];
shared SecretName = "prod-db-password-2024";
shared Pass = "Passed";
shared Key = "CustomerOrderLineItemKey";
shared Named = Web.Contents("https://api.example/", [ApiKeyName="api_key", Query=[pageToken="CiAKGjBpNDd2Nmp2Zml2"]]);
shared FromCell = let p = Excel.CurrentWorkbook(){[Name="Settings"]}[Content]{0}[Password] in Odbc.DataSource("dsn=Sales;pwd=" & p & ";database=Sales");
shared FromStore = Web.Contents("https://api.example/", [Headers=[Authorization="Bearer " & Extension.CurrentCredential()[Key]]]);
shared FromArgument = (client_secret as text) => Web.Contents(TokenUrl, [Content=Json.FromValue([client_secret = client_secret, grant_type = "client_credentials"])]);
shared Shadowed = let Phrase = "not used here" in (Phrase) => Odbc.DataSource("dsn=Sales;pwd=" & Phrase);
shared Columns = let
    Users = #table({"User", "Password"}, {{"a", "b"}}),
    Typed = Table.TransformColumnTypes(Users, {{"Password", type text}}),
    Compared = Table.SelectRows(Typed, each [Password] = "hunter2" or [Token] <> "abc123def456"),
    #"Removed Password" = Table.RemoveColumns(Compared, {"Password"})
in #"Removed Password";
// The password is read from the credential store.
shared Sql = Sql.Database("db7", "Sales", [Query="SELECT 'DROP TABLE a' AS [delete], u.Password FROM Users u WHERE Password = 'x1y2z3' /* xp_cmdshell */"]);
shared Computed = Expression.Evaluate("1 + 1");
