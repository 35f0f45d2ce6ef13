using System.Linq.Expressions;
using Microsoft.Extensions.VectorData.ProviderServices;

namespace Lowdim.VectorData;

/// <summary>A condition on the table <c>r</c>, and the values of its parameters from <c>?1</c> on.</summary>
internal sealed record SqlFilter(string Sql, IReadOnlyList<object?> Values);

/// <summary>
/// Turns a C# predicate into SQL that keeps the same records. In that SQL, NULL stands for false: AND and OR agree with that,
/// and a negation is written <c>IS NOT 1</c>. So comparisons stay bare, and SQLite can use its indexes for them.
/// </summary>
internal sealed partial class FilterTranslator(CollectionModel model, ParameterExpression record)
{
    private const string True = "1", False = "0";

    private readonly List<object?> _values = [];

    /// <exception cref="NotSupportedException">A part of the filter has no translation.</exception>
    public static SqlFilter Translate(LambdaExpression filter, CollectionModel model)
    {
        var translator = new FilterTranslator(model, filter.Parameters[0]);
        return new(translator.Condition(filter.Body), translator._values);
    }

    /// <summary>A term of ORDER BY.</summary>
    public static string Order(PropertyModel property, bool ascending) =>
        property is not VectorPropertyModel && StoredType.Of(property.Type) is { IsComparable: true } type
            ? $"{type.SortKey(ColumnOf(property))} {(ascending ? "ASC" : "DESC")}"
            : throw new NotSupportedException($"Records cannot be ordered by '{property.ModelName}', which is a list or a vector.");

    private static string ColumnOf(PropertyModel property) => $"r.{Connection.Quote(property.StorageName)}";

    private static NotSupportedException Refusal(Expression part, string reason = "it has no translation to SQL") =>
        new($"The filter cannot use '{part}': {reason}.");

    private static string Not(string condition) => condition switch { True => False, False => True, _ => $"({condition} IS NOT 1)" };

    private string Condition(Expression expression) => ClosedExpression.TryEvaluate(expression, out object? value)
        ? (value is true ? True : False)
        : TryCondition(expression) ?? $"({Operand(expression).Sql} = 1)";

    private string? TryCondition(Expression expression) => expression.Type != typeof(bool) ? null : expression switch
    {
        BinaryExpression { NodeType: ExpressionType.AndAlso or ExpressionType.And } both => Junction(both, "AND", decisive: False),
        BinaryExpression { NodeType: ExpressionType.OrElse or ExpressionType.Or } either => Junction(either, "OR", decisive: True),
        UnaryExpression { NodeType: ExpressionType.Not } not => Not(Condition(not.Operand)),
        BinaryExpression { NodeType: ExpressionType.Equal } equal => Compare(equal, equal.Left, "IS", equal.Right),
        BinaryExpression { NodeType: ExpressionType.NotEqual } unequal => Not(Compare(unequal, unequal.Left, "IS", unequal.Right)),
        BinaryExpression { NodeType: ExpressionType.LessThan } order => Compare(order, order.Left, "<", order.Right),
        BinaryExpression { NodeType: ExpressionType.LessThanOrEqual } order => Compare(order, order.Left, "<=", order.Right),
        BinaryExpression { NodeType: ExpressionType.GreaterThan } order => Compare(order, order.Left, ">", order.Right),
        BinaryExpression { NodeType: ExpressionType.GreaterThanOrEqual } order => Compare(order, order.Left, ">=", order.Right),
        MemberExpression { Member.Name: "HasValue", Expression: { } nullable } when IsNullable(nullable.Type) =>
            $"({Operand(nullable).Sql} IS NOT NULL)",
        ConditionalExpression choice => Condition(choice.Test) switch
        {
            True => Condition(choice.IfTrue),
            False => Condition(choice.IfFalse),
            var test => $"(CASE WHEN {test} THEN {Condition(choice.IfTrue)} ELSE {Condition(choice.IfFalse)} END)",
        },
        MethodCallExpression call => call.Method.DeclaringType == typeof(string) ? TextCondition(call) : ListCondition(call),
        _ => null,
    };

    // As in C#, the right side is left alone if the left decides: `year == null || r.Year == year.Value`.
    private string Junction(BinaryExpression junction, string word, string decisive)
    {
        string left = Condition(junction.Left);
        string right = left == decisive ? decisive : Condition(junction.Right);
        return right == decisive || left == Not(decisive) ? right : right == Not(decisive) ? left : $"({left} {word} {right})";
    }

    private string Compare(Expression whole, Expression left, string relation, Expression right) =>
        Compare(whole, Operand(left), relation, Operand(right));

    private string Compare(Expression whole, Term left, string relation, Term right)
    {
        if (left.IsNull || right.IsNull)
        {
            return relation == "IS" ? $"({left.Sql ?? right.Sql ?? Bind(left.Value ?? right.Value, whole)} IS NULL)" : False;
        }

        var type = CommonType(whole, left.Type, right.Type);
        return IsNaN(left.Value) || IsNaN(right.Value) ? False : $"({SortKey(left)} {relation} {SortKey(right)})";

        string SortKey(Term term) => term.Sql is { } sql ? type.SortKey(sql) : Parameter(type.SortKeyOf(term.Value!));
    }

    private string TextCondition(MethodCallExpression call)
    {
        List<Expression> operands = call.Object is null ? [.. call.Arguments] : [call.Object, .. call.Arguments];
        if (operands[^1].Type == typeof(StringComparison))
        {
            if (!ClosedExpression.TryEvaluate(operands[^1], out object? comparison) || comparison is not StringComparison.Ordinal)
            {
                throw Refusal(call, "text is compared only by StringComparison.Ordinal");
            }

            operands.RemoveAt(operands.Count - 1);
        }

        return (call.Method.Name, operands) switch
        {
            (nameof(string.IsNullOrEmpty), [var text]) => $"(coalesce({Text(text)}, '') = '')",
            (nameof(string.Equals), [var text, var other]) => Compare(call, text, "IS", other),
            (nameof(string.Contains), [var text, var part]) => $"(instr({Bytes(text)}, {Bytes(part)}) > 0)",
            (nameof(string.StartsWith), [var text, var part]) => $"(instr({Bytes(text)}, {Bytes(part)}) = 1)",
            (nameof(string.EndsWith), [var text, var part]) => EndsWith(Bytes(text, " || '.'"), Bytes(part, " || '.'")),
            _ => throw Refusal(call),
        };

        string Text(Expression text) => Operand(text) is var term && term.Sql is { } sql ? sql : Bind(term.Value?.ToString(), call);

        // SQLite's functions on text stop at a zero character, and those on bytes do not.
        string Bytes(Expression text, string suffix = "") => $"CAST({Text(text)}{suffix} AS BLOB)";

        // Both end in an added dot, since substr takes empty bytes for NULL.
        static string EndsWith(string text, string part) => $"(substr({text}, -length({part})) = {part})";
    }

    private string Bind(object? value, Expression whole) =>
        Parameter(value is null ? null : (StoredType.Of(value.GetType()) ?? throw Refusal(whole)).Encode(value));

    private string Parameter(object? stored)
    {
        _values.Add(stored);
        return $"?{_values.Count}";
    }
}
