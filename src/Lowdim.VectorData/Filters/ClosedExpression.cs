using System.Linq.Expressions;
using System.Reflection;

namespace Lowdim.VectorData;

/// <summary>Finds and computes the parts of a filter that do not depend on the record.</summary>
internal sealed class ClosedExpression : ExpressionVisitor
{
    private readonly HashSet<ParameterExpression> _declared = [];
    private bool _isOpen, _hasSpans;

    public static bool TryEvaluate(Expression expression, out object? value)
    {
        var visitor = new ClosedExpression();
        visitor.Visit(expression);
        value = visitor._isOpen ? null : visitor.Evaluate(expression);
        return !visitor._isOpen;
    }

    public override Expression? Visit(Expression? node)
    {
        _hasSpans |= node?.Type.IsByRefLike == true;
        return _isOpen ? node : base.Visit(node);
    }

    protected override Expression VisitLambda<T>(Expression<T> node)
    {
        _declared.UnionWith(node.Parameters);
        return base.VisitLambda(node);
    }

    protected override Expression VisitParameter(ParameterExpression node)
    {
        _isOpen |= !_declared.Contains(node);
        return node;
    }

    // Captured variables are read directly, since even the interpreter costs a good part of a search. It cannot run spans.
    private object? Evaluate(Expression expression) => expression switch
    {
        ConstantExpression constant => constant.Value,
        MemberExpression { Member: FieldInfo field, Expression: ConstantExpression { Value: { } closure } } => field.GetValue(closure),
        UnaryExpression { NodeType: ExpressionType.Convert, Operand: var operand } lift
            when Nullable.GetUnderlyingType(lift.Type) == operand.Type => Evaluate(operand),
        _ => Expression.Lambda<Func<object?>>(Expression.Convert(expression, typeof(object))).Compile(preferInterpretation: !_hasSpans)(),
    };
}
